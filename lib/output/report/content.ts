import type { Geometry } from "geojson";
import type { CubeScene, Value } from "../../answer.ts";
import type { Box, Point } from "../../options/quantities.ts";
import type { Result } from "../../result.ts";
import { presentationOf } from "../../settings/schema.ts";
import { boxAround } from "../../space/box.ts";
import { isNumeral } from "../../util/csv.ts";
import { takeTurn } from "../../util/interruption.ts";
import { counted, grouped } from "../../util/words.ts";
import type { CubeContent, Outline, PageContent, Place } from "./data.ts";
import { landAround } from "./land.ts";
import { outlineOf, roundedDegrees } from "./outline.ts";
import { type ChosenRow, type ChosenRows, describeChoice, evenSample, fewerRows } from "./rows.ts";
import { bandsOf, rounded, seriesOf } from "./series.ts";
import { shortened } from "./text.ts";

const MOST = { positions: 200_000, positionsEach: 2000, shapes: 20_000 };

/** In a smaller area the zones' own outlines are truer than the world's coasts, and would show them up. */
const CITY_DEGREES = 3;

/** A place whose outline is yet to be made. `key` is what its rows call it. */
interface Draft extends Omit<Place, "outline"> {
  key?: string;
  geometry: Geometry;
}

/** What the page shows of a result. A `share` below 1 keeps about that part of everything, the most telling first. */
export async function contentOf(result: Result, chosen: ChosenRows, share: number): Promise<PageContent> {
  const { scene, summary } = result;
  const part = <T>(items: T[]): T[] => items.slice(0, Math.floor(items.length * share));
  const cube = scene?.kind === "cube" ? cubeOf(scene, part) : undefined;
  await takeTurn();
  const drafts = cube?.drafts ?? [];
  const rows = placeRows(chosen.columns, fewerRows(chosen, share), {
    drafts,
    keyed: isKeyed(result),
    identity: scene?.kind === "cube" ? scene.identity : ["zone"],
  });
  const allShapes = scene?.kind === "query" && !isKeyed(result) ? scene.shapes : [];
  // A circle and its centre always stay.
  const shapes = evenSample(allShapes, Math.max(2, Math.floor(Math.min(allShapes.length, MOST.shapes) * share)));

  const positions = Math.min(MOST.positionsEach, MOST.positions / (drafts.length + shapes.length)) * share;
  const places = drafts.map(({ key, geometry, ...place }) => ({
    ...place,
    outline: place.centre ? roundedOutline(outlineOf(geometry, positions)) : outlineOf(geometry, positions),
  }));
  const asked = shapes.map(({ label, geometry }) => ({
    name: shortened(label),
    outline: outlineOf(geometry, positions),
  }));
  await takeTurn();

  const area = areaOf([...places, ...asked], summary.area);
  // A circle or the outermost cell may reach over a pole, but a match cannot lie beyond it.
  const geographic = !!cube || (liesWithin(area, 540, 180) && liesWithin(areaOf(places), 360, 90));
  const isCity = Math.max(area[2] - area[0], area[3] - area[1]) < CITY_DEGREES;
  const hasOutlines = [...places, ...asked].some(({ name, outline }) => name && isIrregular(outline.paths));
  const zoned = "zones" in summary.settings && summary.settings.zones !== undefined;
  return {
    presentation: presentationOf(summary),
    columns: chosen.columns,
    rows,
    places,
    asked,
    cube: cube?.content,
    area,
    geographic,
    land: geographic && !(zoned && isCity && hasOutlines) ? landAround(area) : undefined,
    omissions: [
      rows.length < chosen.total && describeChoice(chosen, rows.length),
      chosen.columnsLeftOut > 0 && `The table leaves out ${counted(chosen.columnsLeftOut, "column")}.`,
      shapes.length < allShapes.length &&
        `The map outlines ${grouped(shapes.length)} of the ${grouped(allShapes.length)} zones.`,
      ...(cube ? cubeOmissions(result, cube.content, places) : []),
    ].filter((sentence) => sentence !== false),
  };
}

/** Whether each row is about a cell or a zone, and so brings its own outline. */
function isKeyed({ scene, summary }: Result): boolean {
  return scene?.kind === "cube" || presentationOf(summary).colours === "counts";
}

function isIrregular(paths: number[][]): boolean {
  return paths.some(({ length }) => length > 10);
}

function cubeOf(scene: CubeScene, part: <T>(items: T[]) => T[]): { content: CubeContent; drafts: Draft[] } {
  const { placesName, cell, steps } = scene;
  const bands = bandsOf(scene);
  const activity = part(scene.activity).map(([x, y, total]): [number, number, number] => [
    roundedDegrees(x),
    roundedDegrees(y),
    rounded(total),
  ]);
  const drafts = part(scene.places).map((place) => ({
    key: JSON.stringify(place.key.map((value) => (typeof value === "string" ? shortened(value) : value))),
    name: cell === undefined ? zoneName(place.key[0], place.key[1]) : undefined,
    centre: cell === undefined ? undefined : (place.centre.map(roundedDegrees) as Point),
    geometry: place.geometry,
    total: rounded(place.total),
    series: seriesOf(place, bands),
  }));
  return { content: { placesName, cell, steps, activity, bands }, drafts };
}

function roundedOutline({ kind, paths }: Outline): Outline {
  return { kind, paths: paths.map((path) => path.map(roundedDegrees)) };
}

function zoneName(zone: Value, name: Value | undefined): string {
  const isCorners = String(name).split(",", 5).filter(isNumeral).length === 4;
  return shortened(name && !isCorners ? String(name) : `Zone ${zone}`);
}

/** Ties each row to its place, adding to `drafts` the places that are not yet there. */
function placeRows(
  columns: string[],
  rows: ChosenRow[],
  { drafts, keyed, identity }: { drafts: Draft[]; keyed: boolean; identity: string[] },
): PageContent["rows"] {
  const [zone, name, ...keys] = ["zone", "name", ...identity].map((column) => columns.indexOf(column));
  const known = new Map(drafts.map(({ key }, index) => [key, index]));
  return rows.map(({ values, geometry }) => {
    if (!geometry) return { values };
    if (!keyed) return { values, place: drafts.push({ geometry }) - 1 };
    const key = JSON.stringify(keys.map((column) => values[column]));
    if (!known.has(key)) {
      known.set(key, drafts.length);
      drafts.push({ geometry, name: zone < 0 ? undefined : zoneName(values[zone], values[name]) });
    }
    return { values, place: known.get(key) };
  });
}

function areaOf(places: Place[], studied?: Box): Box {
  const corners = [...(studied ?? []), ...places.flatMap(({ outline }) => boxAround(outline.paths.flat()))];
  return corners.length > 0 ? boxAround(corners) : [-180, -60, 180, 75];
}

function liesWithin([west, south, east, north]: Box, x: number, y: number): boolean {
  return west >= -x && east <= x && south >= -y && north <= y;
}

function cubeOmissions({ summary }: Result, { steps, bands }: CubeContent, places: Place[]): (string | false)[] {
  const scored = places.flatMap(({ series }) => series ?? []);
  // Places come by their largest |z|, so after one too low to be hot all are, but being empty may be enough to be cold.
  const restAreQuiet =
    bands.cold[0] === null &&
    scored.at(-1)?.z.every((z) => Math.abs(z ?? 0) < (bands.hot[0] ?? Number.POSITIVE_INFINITY));
  const { places: allPlaces = 0, steps: allSteps = 0 } = summary;
  return [
    scored.length < allPlaces &&
      !restAreQuiet &&
      `The map has scores for the ${grouped(scored.length)} most significant of the ${grouped(allPlaces)} places.`,
    steps.length < allSteps &&
      `The slider has ${grouped(steps.length)} of the ${grouped(allSteps)} steps: the ranked rows' and the busiest.`,
  ];
}
