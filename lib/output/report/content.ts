import type { CubeScene, FindingsScene } from "../../answer.ts";
import { kmWords, townFinder } from "../../names/gazetteer.ts";
import type { Box, Point } from "../../options/quantities.ts";
import type { Result } from "../../result.ts";
import { presentationOf } from "../../settings/schema.ts";
import { boxAround } from "../../space/box.ts";
import { takeTurn } from "../../util/interruption.ts";
import { counted, grouped } from "../../util/words.ts";
import type { Bands, Counts, Outline, PageContent, Place } from "./data.ts";
import { cubeDrafts, type Draft, findingDrafts, placeRows } from "./drafts.ts";
import { labelsAround } from "./labels.ts";
import { landAround } from "./land.ts";
import { outlineOf, roundedDegrees } from "./outline.ts";
import { type ChosenRows, describeChoice, evenSample, fewerRows } from "./rows.ts";
import { bandsOf, rounded } from "./series.ts";
import { shortened } from "./text.ts";

const MOST = { positions: 200_000, positionsEach: 2000, shapes: 20_000, wordsLength: 1000 };

/** In a smaller area the zones' own outlines are truer than the world's coasts, and would show them up. */
const CITY_DEGREES = 3;

type Part = <T>(items: T[]) => T[];

/** What the page shows of a result. A `share` below 1 keeps about that part of everything, the most telling first. */
export async function contentOf(result: Result, chosen: ChosenRows, share: number): Promise<PageContent> {
  const { scene, summary } = result;
  const presentation = presentationOf(summary);
  const part: Part = (items) => items.slice(0, Math.floor(items.length * share));
  const counts = scene && scene.kind !== "query" ? countsOf(scene, part) : undefined;
  const { drafts, rows, bands, findings } = placesAndRows(result, { ...chosen, rows: fewerRows(chosen, share) }, part);
  await takeTurn();
  const allShapes = scene?.kind === "query" && presentation.colours !== "counts" ? scene.shapes : [];
  // A circle and its centre always stay.
  const shapes = evenSample(allShapes, Math.max(2, Math.floor(Math.min(allShapes.length, MOST.shapes) * share)));

  const positions = Math.min(MOST.positionsEach, MOST.positions / (drafts.length + shapes.length)) * share;
  const places = drafts.map(
    ({ key, geometry, ...place }): Place => ({
      ...place,
      outline: place.centre ? roundedOutline(outlineOf(geometry, positions)) : outlineOf(geometry, positions),
    }),
  );
  const asked = shapes.map(({ label, geometry }) => ({
    name: shortened(label),
    outline: outlineOf(geometry, positions),
  }));
  await takeTurn();

  const area = areaOf([...places, ...asked], summary.area);
  // A circle or the outermost cell may reach over a pole, but a match cannot lie beyond it.
  const geographic = !!counts || (liesWithin(area, 540, 180) && liesWithin(areaOf(places), 360, 90));
  const isCity = Math.max(area[2] - area[0], area[3] - area[1]) < CITY_DEGREES;
  const hasOutlines =
    !findings && [...places, ...asked].some(({ name, outline }) => name && isIrregular(outline.paths));
  const zoned = "zones" in summary.settings && summary.settings.zones !== undefined;
  if (geographic) await addNearestTowns(places, counts?.cell);
  const marked = rows
    .slice(0, presentation.marks ?? 0)
    .flatMap(({ place }) => (place === undefined ? [] : [middleOf(places[place])]));
  return {
    presentation,
    columns: chosen.columns,
    rows,
    places,
    asked,
    counts,
    bands,
    findings,
    area,
    geographic,
    land: geographic && !(zoned && isCity && hasOutlines) ? landAround(area) : undefined,
    labels: geographic ? labelsAround(area, marked) : [],
    omissions: [
      rows.length < chosen.total && describeChoice(chosen, rows.length),
      chosen.columnsLeftOut > 0 && `The table leaves out ${counted(chosen.columnsLeftOut, "column")}.`,
      shapes.length < allShapes.length &&
        `The map outlines ${grouped(shapes.length)} of the ${grouped(allShapes.length)} zones.`,
      ...(scene?.kind === "cube" && bands ? cubeOmissions(result, scene, { bands, places }) : []),
      ...(scene?.kind === "findings" ? findingOmissions(result, scene, { findings, places, rows }) : []),
    ].filter((sentence) => sentence !== false),
  };
}

function countsOf({ placesName, cell, steps, activity }: CubeScene | FindingsScene, part: Part): Counts {
  return {
    placesName,
    cell,
    steps,
    activity: part(activity).map(([x, y, total]) => [roundedDegrees(x), roundedDegrees(y), rounded(total)]),
  };
}

function placesAndRows(
  { scene, summary }: Result,
  { columns, rows }: ChosenRows,
  part: Part,
): Pick<PageContent, "rows" | "bands" | "findings"> & { drafts: Draft[] } {
  if (scene?.kind === "findings") {
    const changes = scene.changes ?? [];
    return {
      drafts: findingDrafts(columns, rows, changes.slice(0, Math.max(rows.length, part(changes).length))),
      rows: rows.map(({ values }, place) => ({ values, place })),
      findings: scene.rows.slice(0, Math.max(1, part(scene.rows).length)).map(({ words, isMain, series }) => ({
        words: shortened(words, MOST.wordsLength),
        isMain,
        series: series && { ...series, observed: series.observed.map(rounded), expected: series.expected.map(rounded) },
      })),
    };
  }
  if (scene?.kind === "cube") {
    const bands = bandsOf(scene);
    const drafts = cubeDrafts(scene, part(scene.places), bands);
    return { drafts, bands, rows: placeRows(columns, rows, { drafts, keyed: true, identity: scene.identity }) };
  }
  // A row that counts a zone's events brings that zone's outline.
  const [drafts, keyed] = [[], presentationOf(summary).colours === "counts"];
  return { drafts, rows: placeRows(columns, rows, { drafts, keyed, identity: ["zone"] }) };
}

function isIrregular(paths: number[][]): boolean {
  return paths.some(({ length }) => length > 10);
}

function roundedOutline({ kind, paths }: Outline): Outline {
  return { kind, paths: paths.map((path) => path.map(roundedDegrees)) };
}

function middleOf({ centre, outline }: Place): Point {
  if (centre) return centre;
  const [west, south, east, north] = boxAround(outline.paths[0]);
  return [(west + east) / 2, (south + north) / 2];
}

async function addNearestTowns(places: Place[], cell?: number): Promise<void> {
  const namesakes = new Map<string, number>();
  const initials: Record<string, string> = {};
  const findTown = townFinder(cell);
  for (const place of places) {
    if (place.name !== undefined) continue;
    const turn = takeTurn();
    if (turn) await turn;
    const { town, km, direction } = findTown(middleOf(place));
    initials[direction] ??= direction.replace(/(\w)\w*-?/g, "$1").toUpperCase();
    const way = km < 0.05 ? "" : `${kmWords(km)} ${initials[direction]}`;
    // Small cells may lie the same way from a town.
    const count = cell === undefined ? 1 : (namesakes.get(town + way) ?? 0) + 1;
    namesakes.set(town + way, count);
    place.near = [town, count > 1 ? `${way} #${count}`.trim() : way];
  }
}

function areaOf(places: Place[], studied?: Box): Box {
  const corners: number[] = [...(studied ?? [])];
  for (const { outline } of places) for (const path of outline.paths) corners.push(...boxAround(path));
  return corners.length > 0 ? boxAround(corners) : [-180, -60, 180, 75];
}

function liesWithin([west, south, east, north]: Box, x: number, y: number): boolean {
  return west >= -x && east <= x && south >= -y && north <= y;
}

function leftOut(shown: number, all: number, which: string): string {
  return `For size, the map leaves out ${grouped(all - shown)} of the ${grouped(all)} places: those that ${which}.`;
}

function cubeOmissions(
  { summary }: Result,
  scene: CubeScene,
  { bands, places }: { bands: Bands; places: Place[] },
): (string | false)[] {
  const scored = places.flatMap(({ series }) => series ?? []);
  // Places come by their largest |z|, so after one too low to be hot all are, but being empty may be enough to be cold.
  const restAreQuiet =
    bands.cold[0] === null &&
    scored.at(-1)?.z.every((z) => Math.abs(z ?? 0) < (bands.hot[0] ?? Number.POSITIVE_INFINITY));
  const wasCut = scene.isFull || scored.length < scene.places.length;
  const { places: allPlaces = 0, steps: allSteps = 0 } = summary;
  return [
    scored.length < allPlaces &&
      (wasCut || !restAreQuiet) &&
      leftOut(scored.length, allPlaces, restAreQuiet ? "are never hot or cold" : "stand out least"),
    scene.steps.length < allSteps &&
      `The slider has ${grouped(scene.steps.length)} of the ${grouped(allSteps)} steps: the ranked rows' and the busiest.`,
  ];
}

function findingOmissions(
  { summary: { places: all = 0 } }: Result,
  { changes }: FindingsScene,
  { findings = [], places, rows }: Pick<PageContent, "findings" | "places" | "rows">,
): (string | false)[] {
  return [
    !!changes && places.length < all && leftOut(places.length, all, "changed least"),
    !changes && findings.length < rows.length && `The first ${grouped(findings.length)} rows have a chart.`,
  ];
}
