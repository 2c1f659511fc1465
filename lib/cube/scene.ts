import type { Round } from "../analysis.ts";
import type { CubeScene, ScenePlace, Thresholds } from "../answer.ts";
import { giStar } from "../stats/gi-star.ts";
import { alphaOf } from "../stats/significance.ts";
import { bytesOf, viewAs } from "../util/bytes.ts";
import { indexes } from "../util/numbers.ts";
import { Tally } from "../util/tally.ts";
import { cubeOf } from "./cube.ts";
import { activityOf, mergeBusiest, SCENE, SECTION, scenePlaces } from "./highlights.ts";
import { type CubeJob, placeKey } from "./job.ts";
import { eachRanked, RANKED, Ranking } from "./ranking.ts";
import { sharesOfBuckets } from "./reduce.ts";
import { isBrief, mergeScores, type Scores, score } from "./score.ts";
import { Share } from "./share.ts";
import { Stencil } from "./stencil.ts";

const MARKED_ROWS = 50;

/** A place, and its position in the scene. */
type Pick = [order: number, x: number, y: number];

/**
 * Fetches the whole series of the places that a report will show, which are known only once every share is scored.
 * Each record is a `Pick`, the place's total, and for each step its value and its neighbourhood's sum and size.
 */
export const sketch: Round<CubeJob, CubeScene["steps"], { share: number; picks: Pick[] }, null> = {
  name: "sketch",
  stage: "score",
  async plan(job) {
    if (!job.wantsScene) return { shared: [], tasks: [] };
    const scores = await mergeScores(job);
    const shareOf = sharesOfBuckets(scores.cube.cuts);
    const tasks = indexes(job.finished(score).count).map((share) => ({ share, picks: [] as Pick[] }));
    (await choosePlaces(job, scores)).forEach(([x, y], order) => {
      tasks[shareOf[scores.cube.grid.bucketOf(x, y)]].picks.push([order, x, y]);
    });
    const shared = await chooseSteps(job, scores);
    return { shared, tasks: tasks.filter(({ picks }) => picks.length > 0), brief: await isBrief(job, 0) };
  },
  async run(job, { shared: steps, task: { share, picks }, output }) {
    const cube = await cubeOf(job, job.finished(score).shared);
    const stencil = new Stencil(cube, await Share.load(job, cube, share), job.settings);
    const records = new Float64Array(picks.length * recordLength(steps));
    for (const [index, pick] of picks.entries())
      sketchPlace(stencil, pick, steps, records, index * recordLength(steps));
    await output.write(0, bytesOf(records));
    return null;
  },
};

function recordLength(steps: CubeScene["steps"]): number {
  return 4 + 3 * steps.length;
}

function sketchPlace(
  stencil: Stencil,
  pick: Pick,
  steps: CubeScene["steps"],
  records: Float64Array,
  start: number,
): void {
  stencil.moveTo(pick[1], pick[2]);
  records.set(pick, start);
  records[start + 3] = stencil.total;
  for (let step = 0, at = start + 4; step < steps.length; step++, at += 3) {
    const { t } = steps[step];
    stencil.z(t);
    records[at] = stencil.values[t];
    records[at + 1] = stencil.sum;
    records[at + 2] = stencil.size;
  }
}

async function choosePlaces(job: CubeJob, { cube, best }: Scores): Promise<[x: number, y: number][]> {
  const limit = scenePlaces(cube);
  const peaks = await Ranking.merge(limit, job.finished(score).blocks(SECTION.peaks));
  const wanted = [best.subarray(0, MARKED_ROWS * RANKED), peaks].flatMap((records) =>
    eachRanked(records, ([, x, y]): [number, number] => [x, y]),
  );
  // Zones with no event near them still give the map its outlines.
  if (cube.grid.side === undefined && job.settings.studyArea === "box") {
    for (const group of cube.places.groups()) for (const place of group.places()) wanted.push(place);
  }
  return [...new Map(wanted.map(([x, y]) => [placeKey(cube.extent, x, y), [x, y] as [number, number]])).values()].slice(
    0,
    limit,
  );
}

async function chooseSteps(job: CubeJob, { cube, best }: Scores): Promise<CubeScene["steps"]> {
  const totals = await Tally.merge(job.finished(score).blocks(SECTION.stepTotals));
  let steps = indexes(Math.min(cube.steps, SCENE.steps));
  if (cube.steps > SCENE.steps) {
    const ranked = eachRanked(best.subarray(0, MARKED_ROWS * RANKED), ([, , , t]) => t);
    const busiest = totals.entries().keys.sort((a, b) => totals.get(b) - totals.get(a) || a - b);
    steps = [...new Set([...ranked, ...busiest.subarray(0, SCENE.steps)])].slice(0, SCENE.steps).sort((a, b) => a - b);
  }
  return steps.map((t) => ({ t, time: cube.timeOf(t) ?? "", total: totals.get(t) }));
}

export async function sceneOf(job: CubeJob): Promise<CubeScene | undefined> {
  if (!job.wantsScene) return undefined;

  const scores = await mergeScores(job);
  const { cube, significance } = scores;
  const { grid } = cube;
  const [identity] = grid.columns;
  const sketched = job.finished(sketch);
  const steps = sketched.shared;
  const confidenceOf = await significance.confidences();
  const places: ScenePlace[] = [];
  function addPlace(record: Float64Array, series: Float64Array): void {
    const [order, x, y, total] = [record[0], record[1], record[2], record[3]];
    const { length } = steps;
    for (let step = 0, at = 4; step < length; step++, at += 3) {
      series[step] = record[at];
      series[length + step] = giStar(record[at + 1], record[at + 2], cube.moments);
      series[2 * length + step] = confidenceOf(record[at + 1], record[at + 2]);
    }
    places[order] = {
      key: grid.label(x, y).slice(0, identity.length),
      centre: grid.centre(x, y),
      geometry: grid.outline(x, y),
      total,
      values: series.subarray(0, length),
      z: series.subarray(length, 2 * length),
      confidence: series.subarray(2 * length, 3 * length),
    };
  }
  for await (const { bytes } of sketched.blocks(0)) {
    const records = viewAs(Float64Array, bytes);
    const series = new Float64Array(records.length);
    for (let at = 0; at < records.length; at += recordLength(steps))
      addPlace(records.subarray(at), series.subarray(at));
  }
  const thresholds = { hot: await thresholdsOf(scores, 1), cold: await thresholdsOf(scores, -1) };
  const isFull = places.length === scenePlaces(cube);
  const scene = {
    kind: "cube",
    placesName: grid.name,
    identity,
    cell: grid.side,
    steps,
    places,
    isFull,
    thresholds,
  } as const;
  if (grid.side === undefined) return { ...scene, activity: [] };
  return { ...scene, activity: activityOf(grid, await mergeBusiest(job.finished(score))) };
}

async function thresholdsOf({ cube, significance }: Scores, wanted: 1 | -1): Promise<Thresholds> {
  async function least(confidence: number): Promise<number | null> {
    const cutoffs = (await significance.cutoffs(alphaOf(confidence))).filter(({ side }) => side === wanted);
    const scores = cutoffs.map(({ sum, size }) => Math.abs(giStar(sum, size, cube.moments)));
    return scores.length > 0 ? scores.reduce((a, b) => Math.min(a, b)) : null;
  }
  return { 90: await least(90), 95: await least(95), 99: await least(99) };
}
