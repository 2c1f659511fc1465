/** A model of `hotspots` on AWS: it lays out the timeline that a plan is likely to have, and prices it like a real one. */

import type { JobTable } from "../analysis.ts";
import { isBriefMerge, reducersFor } from "../cube/reduce.ts";
import type { Survey } from "../engine/plan.ts";
import { chooseSplitSize, cutIntoSlots, type Slot, storedBytes, workOf } from "../engine/split.ts";
import { workPerByte } from "../input/codecs/container.ts";
import { isText } from "../input/table.ts";
import type { CloudUsage, Stage } from "../result.ts";
import { REQUEST_BYTES } from "../store/coalesce.ts";
import { READS_PER_SECOND } from "../store/paced.ts";
import type { Store } from "../store/store.ts";
import { indexes, sum } from "../util/numbers.ts";
import { COLD_START_SECONDS, type Step, usageOf } from "./cost.ts";
import {
  cloudCapacity,
  DEFAULT_CONCURRENCY,
  DEFAULT_MEMORY,
  INLINE_TASKS,
  type Memory,
  ONE_VCPU_MB,
} from "./sizing.ts";

export interface Estimate extends Omit<CloudUsage, "run"> {
  seconds: number;
  mappers: number;
  reducers: number;
}

/** `docs/cost.md` says where each of these comes from. */
const ASSUMED = {
  bytesPerSecond: 625e6 / 8,
  cpuSecondsPerGb: { text: 4, parquet: 6, other: 26 },
  /** For one S3 request, when the next must wait for it. */
  latencySeconds: 0.03,
  /** For a step that only plans, or a task that only merges, with a whole vCPU. */
  stepSeconds: 0.5,
  /** What a Map takes besides its tasks. */
  mapSeconds: { inline: 0.3, distributed: 7 },
  /** The rate at which a Distributed Map starts Standard children. */
  childrenPerSecond: 100,
  /** What a mapper writes for the default cube over a city. */
  shuffleBytes: 400_000,
};

export interface Account {
  /** Tasks at once, within the account's quota. */
  concurrency: number;
  memory: Memory;
}

export interface Estimating extends Partial<Account> {
  /** `auto` takes two. */
  scans?: number;
  splitSize?: number;
}

interface Work {
  seconds: number;
  reads: number;
  writes: number;
}

interface Round {
  stage: Stage;
  tasks: Work[];
  /** It is done by the function that did the step before it. */
  inPlace?: boolean;
}

/** The likely time and cost of a run, from its upload's event to its announcement. */
export async function estimateRun(
  store: Store,
  { tables, bytes }: Pick<Survey, "tables" | "bytes">,
  { concurrency = DEFAULT_CONCURRENCY, memory = DEFAULT_MEMORY, scans = 1, splitSize }: Estimating = {},
): Promise<Estimate> {
  const capacity = cloudCapacity(concurrency);
  const slots = await cutIntoSlots(store, tables, { splitSize: chooseSplitSize(tables, splitSize, capacity) });
  const mappers = slots.length;
  const shuffled = Math.min(bytes, mappers * ASSUMED.shuffleBytes);
  const reducers = reducersFor(shuffled, concurrency);
  const isSmall = {
    scan: splitSize === undefined && workOf(tables) < capacity.briefWork,
    cube: isBriefMerge(shuffled),
  };

  const work = (megabytes: number, reads: number, writes: number): Work => ({
    seconds: ASSUMED.stepSeconds * slowness(megabytes),
    reads,
    writes,
  });
  const planning = (reads: number, writes: number, inPlace = false): Round => ({
    stage: "plan",
    tasks: [work(memory.gather, reads, writes)],
    inPlace,
  });
  // Each reads its state and its task, and of every output of the round before the footer and one run of blocks.
  const sharing = (stage: "reduce" | "score", outputs: number): Round => ({
    stage,
    tasks: indexes(reducers).map(() => work(memory[stage], 3 + 2 * outputs, 1)),
    inPlace: isSmall.cube,
  });
  const scan: Round[] = [
    { stage: "map", tasks: slots.map((slot) => mapping(slot, tables, memory.map)), inPlace: isSmall.scan },
    planning(2 + 2 * mappers, 4, isSmall.scan),
  ];
  const { timeline, seconds } = layOut(concurrency, [
    planning(2 + sum(tables.map((table) => (isText(table) ? 3 : 5))), 5),
    ...indexes(scans).flatMap(() => scan),
    sharing("reduce", mappers),
    planning(1 + reducers, 3, isSmall.cube),
    sharing("score", reducers),
    planning(1 + 6 * reducers, 3, isSmall.cube),
    sharing("score", reducers),
    planning(1 + reducers, 1, isSmall.cube),
    { stage: "publish", tasks: [work(memory.publish, 2 + mappers + 7 * reducers, 0)] },
  ]);
  const { run: _, ...usage } = usageOf({ run: "", timeline, memory });
  // The submit and announce functions.
  const ends = 2 * (COLD_START_SECONDS + 4 * ASSUMED.latencySeconds);
  return { ...usage, seconds: Math.ceil(seconds + ends), mappers, reducers };
}

function layOut(concurrency: number, rounds: Round[]): { timeline: Step[]; seconds: number } {
  const timeline: Step[] = [];
  let clock = 0;
  for (const { stage, tasks, inPlace } of rounds) {
    const lanes = inPlace ? 1 : Math.min(tasks.length, concurrency);
    const isDistributed = tasks.length > INLINE_TASKS;
    const isMap = stage !== "plan" && stage !== "publish";
    const wait = COLD_START_SECONDS + (isMap ? ASSUMED.mapSeconds[isDistributed ? "distributed" : "inline"] : 0);
    const free = indexes(lanes).map(
      (lane) => clock + (inPlace ? 0 : wait) + (isDistributed ? lane / ASSUMED.childrenPerSecond : 0),
    );
    for (const { seconds, ...requests } of tasks) {
      const lane = free.indexOf(Math.min(...free));
      const started = free[lane] * 1000;
      free[lane] += seconds + (requests.reads * lanes) / READS_PER_SECOND;
      timeline.push({ stage, started, ended: free[lane] * 1000 - 1, requests, inPlace });
    }
    clock = Math.max(clock, ...free);
  }
  return { timeline, seconds: clock };
}

/** Lambda gives CPU in proportion to memory, and one thread can use no more than a vCPU. */
function slowness(megabytes: number): number {
  return Math.max(1, ONE_VCPU_MB / megabytes);
}

/** Reading overlaps scanning, so the slower of the two sets the pace. */
function mapping({ parts }: Slot, tables: JobTable[], megabytes: number): Work {
  const scans = parts.map(({ table: index, piece }) => {
    const table = tables[index];
    const { text, parquet, other } = ASSUMED.cpuSecondsPerGb;
    const bytes = storedBytes(table, piece);
    const ofFormat = table.layout.format === "parquet" ? parquet : other;
    const perGb = Math.max(text * workPerByte(table.layout.container), isText(table) ? 0 : ofFormat);
    const cpu = (bytes / 1e9) * perGb * slowness(megabytes);
    // Text is one stream. Parquet takes its footer, and then its row groups a stretch at a time.
    const reads = isText(table) ? 1 : 2 + Math.ceil(bytes / REQUEST_BYTES);
    return {
      reads,
      seconds: ASSUMED.latencySeconds * Math.min(reads, 3) + Math.max(cpu, bytes / ASSUMED.bytesPerSecond),
    };
  });
  const [seconds, reads] = [sum(scans.map((scan) => scan.seconds)), sum(scans.map((scan) => scan.reads))];
  return { seconds: seconds + 4 * ASSUMED.latencySeconds, reads: 4 + reads, writes: 1 };
}
