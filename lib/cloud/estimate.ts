/** A model of `hotspots` on AWS: it lays out the timeline that a plan is likely to have, and prices it like a real one. */

import type { JobTable } from "../analysis.ts";
import { reducersFor } from "../cube/reduce.ts";
import type { Survey } from "../engine/plan.ts";
import { type Slot, storedBytes } from "../engine/split.ts";
import { workPerByte } from "../input/codecs/container.ts";
import { isText } from "../input/table.ts";
import type { CloudUsage, Stage, TaskTiming } from "../result.ts";
import { READS_PER_SECOND } from "../store/paced.ts";
import { sum } from "../util/numbers.ts";
import { COLD_START_SECONDS, usageOf } from "./cost.ts";
import { DEFAULT_CONCURRENCY, DEFAULT_MEMORY, ONE_VCPU_MB } from "./sizing.ts";

export interface Estimate extends Omit<CloudUsage, "run"> {
  seconds: number;
  mappers: number;
  reducers: number;
}

/** `docs/deploying.md` says where each of these comes from. */
const ASSUMED = {
  bytesPerSecond: 625e6 / 8,
  cpuSecondsPerGb: { text: 4, parquet: 26 },
  /** For one S3 request, when the next must wait for it. */
  latencySeconds: 0.03,
  /** For a step that only plans, or a task that only merges. */
  stepSeconds: 0.5,
  /** The rate at which a Distributed Map starts Standard children. */
  childrenPerSecond: 100,
  /** What a mapper writes for the default cube over a city. */
  shuffleBytes: 400_000,
};

interface Work {
  seconds: number;
  reads: number;
  writes: number;
}

/** The likely time and cost of a run on a stack with the default props. `survey` must be cut for `cloudCapacity()`. */
export function estimateRun({ tables, slots, bytes }: Survey, scans = 1): Estimate {
  const mappers = slots.length;
  const reducers = reducersFor(Math.min(bytes, mappers * ASSUMED.shuffleBytes), DEFAULT_CONCURRENCY);
  const step = (reads: number, writes: number): Work => ({ seconds: ASSUMED.stepSeconds, reads, writes });
  // Each reads its state and its task, and of every output of the round before the footer and one run of blocks.
  const sharers = (outputs: number): Work[] => Array(reducers).fill(step(3 + 2 * outputs, 1));
  const scan: [Stage, Work[]][] = [
    ["map", slots.map((slot) => mapping(slot, tables))],
    ["plan", [step(2 + 2 * mappers, 4)]],
  ];
  const rounds: [Stage, Work[]][] = [
    ["plan", [step(2 + 3 * tables.length, 5)]],
    ...Array(scans).fill(scan).flat(),
    ["reduce", sharers(mappers)],
    ["plan", [step(1 + reducers, 3)]],
    ["score", sharers(reducers)],
    ["plan", [step(1 + 6 * reducers, 3)]],
    ["score", sharers(reducers)],
    ["plan", [step(1 + reducers, 1)]],
    ["publish", [step(2 + mappers + 7 * reducers, 0)]],
  ];
  const timeline: Pick<TaskTiming, "stage" | "started" | "ended" | "requests">[] = [];
  let clock = 0;
  for (const [stage, tasks] of rounds) {
    const lanes = Math.min(tasks.length, DEFAULT_CONCURRENCY);
    const free = Array.from(
      { length: lanes },
      (_, lane) => clock + COLD_START_SECONDS + lane / ASSUMED.childrenPerSecond,
    );
    for (const { seconds, ...requests } of tasks) {
      const lane = free.indexOf(Math.min(...free));
      const started = free[lane] * 1000;
      free[lane] += seconds + (requests.reads * lanes) / READS_PER_SECOND;
      timeline.push({ stage, started, ended: free[lane] * 1000 - 1, requests });
    }
    clock = Math.max(clock, ...free);
  }
  const { run: _, ...usage } = usageOf({ run: "", timeline });
  return { ...usage, seconds: Math.ceil(clock), mappers, reducers };
}

/** Reading overlaps scanning, so the slower of the two sets the pace. */
function mapping({ parts }: Slot, tables: JobTable[]): Work {
  const scans = parts.map(({ table: index, piece }) => {
    const table = tables[index];
    const { text, parquet } = ASSUMED.cpuSecondsPerGb;
    const bytes = storedBytes(table, piece);
    const perGb = Math.max(text * workPerByte(table.layout.container), isText(table) ? 0 : parquet);
    const cpu = (bytes / 1e9) * perGb * Math.max(1, ONE_VCPU_MB / DEFAULT_MEMORY.map);
    return ASSUMED.latencySeconds + Math.max(cpu, bytes / ASSUMED.bytesPerSecond);
  });
  return { seconds: sum(scans) + 4 * ASSUMED.latencySeconds, reads: 4 + parts.length, writes: 1 };
}
