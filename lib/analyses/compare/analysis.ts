import type { Analysis } from "../../analysis.ts";
import type { FindingsScene } from "../../answer.ts";
import { listPlaces } from "../../cube/answer.ts";
import { type CountedCube, countedCubeOf } from "../../cube/cube.ts";
import { describeCounts } from "../../cube/describe.ts";
import { mergeBusiest, SCENE } from "../../cube/highlights.ts";
import type { CubePlan, MapReport } from "../../cube/job.ts";
import { PlaceNumbers } from "../../cube/place-numbers.ts";
import { reduce } from "../../cube/reduce.ts";
import { rankLimit } from "../../cube/scorer.ts";
import { SHOWN, sceneAround } from "../../findings/answer.ts";
import { counting } from "../../findings/counting.ts";
import { nameRows } from "../../findings/names.ts";
import type { Place } from "../../findings/subject.ts";
import { DAY } from "../../input/values/calendar.ts";
import { type CompareSettings, splitTime } from "./command.ts";
import { notingSpan, timedBySide } from "./mapper.ts";
import { mergeChanges, type Tested, test } from "./test.ts";
import { type Comparison, changeWords, findingOf, isSure, ratioOf } from "./words.ts";

/** The events that the neighbourhoods of the top places should hold. In fewer, even a doubling may be chance. */
const ENOUGH_AROUND = 100;

// The two sides are the cube's two steps, so --start and --end are left to the selection.
const { steps, round, asCube } = counting<CompareSettings>(
  (settings) => ({ step: "all", splitAt: splitTime(settings), start: undefined, end: undefined }),
  async (...given) => (await import("../../cube/auto/totals.ts")).totalsScale(...given, ENOUGH_AROUND),
);

/** Where the events of one period or input lie otherwise than those of another. */
export const analysis: Analysis<CompareSettings, CubePlan, MapReport> = {
  ...steps,
  needs: (settings) => ({
    ...steps.needs(settings),
    time: settings.split !== undefined,
    wholeDays: splitTime(settings) % DAY === 0,
    ownPeriod: false,
  }),
  otherSide: (settings) => settings.against && { inputs: settings.against, readings: [settings] },
  selectsBothSides: true,
  async mapper(job, output) {
    return (job.settings.against ? timedBySide : notingSpan)(await steps.mapper(job, output));
  },
  keeping(job) {
    const keeping = steps.keeping(job);
    return keeping && { ...keeping, basis: [keeping.basis, job.settings.against !== undefined] };
  },
  rounds: [round(reduce), round(test)],
  async finish(own) {
    const job = asCube(own);
    const [cube, changes] = [await countedCubeOf(job), await mergeChanges(job)];
    const { grid } = cube;
    const listed = changes.ranked.slice(0, rankLimit(own.settings));
    // The least p need not have the largest |z|, nor be listed at all.
    const lead = listed.find(isSure) ?? (isSure(changes.surest) ? changes.surest : listed[0]);
    const named = listed.includes(lead) ? listed : [...listed, lead];
    const subjects = named.map(({ x, y }) => ({ at: [x, y] as Place, places: () => neighbourhood(cube, x, y) }));
    const { names, mentions, warnings: ofNames } = await nameRows(job, cube, subjects);

    const {
      details: { steps: _, ...details },
      warnings,
      ...accounts
    } = await describeCounts(job, cube);
    const sides = job.finished(test).shared;
    const comparison = { settings: own.settings, sides, places: details.places ?? 0 };
    const finding = findingOf(
      changes,
      `${mentions[named.indexOf(lead)]}, ${changeWords(lead, comparison)}`,
      comparison,
    );
    const identity = grid.columns[0].filter((column) => column !== "name");
    return {
      columns: ["rank", "name", ...identity, "lon", "lat", "before", "after", "ratio", "z", "p", "confidence"],
      ...listPlaces(cube, {
        count: listed.length,
        rowAt(index) {
          const { x, y, before, after, z, p, confidence } = listed[index];
          const where = [...grid.label(x, y).slice(0, identity.length), ...grid.centre(x, y)];
          return [
            index + 1,
            names[index],
            ...where,
            before,
            after,
            ratioOf(listed[index], sides),
            z,
            p,
            confidence,
            x,
            y,
          ];
        },
      }),
      ...accounts,
      details: { ...details, sides, finding, significant: changes.rose + changes.fell > 0 },
      warnings: [...warnings, ...ofNames],
      scene: job.wantsScene
        ? {
            ...sceneAround(cube, await mergeBusiest(job.finished(test))),
            rows: sceneRows(listed.slice(0, SHOWN.rows), cube, comparison),
            changes: changes.ranked.slice(0, SCENE.places).map(({ x, y, p: _, ...change }) => ({
              ...change,
              centre: grid.centre(x, y),
              geometry: grid.outline(x, y),
            })),
          }
        : undefined,
    };
  },
};

function neighbourhood({ places }: CountedCube, x: number, y: number): Place[] {
  const near: Place[] = [];
  places.eachNeighbour(x, y, (...place) => near.push(place));
  return near;
}

/** Places whose neighbourhoods overlap tell of one change, so only the first of them is a main finding. */
function sceneRows(listed: Tested[], cube: CountedCube, comparison: Comparison): FindingsScene["rows"] {
  const covered = new PlaceNumbers(cube.extent);
  return listed.map((change) => {
    const near = neighbourhood(cube, change.x, change.y);
    const isMain = isSure(change) && near.every((place) => covered.find(...place) < 0);
    for (const place of near) covered.meet(...place);
    return { words: changeWords(change, comparison), isMain };
  });
}
