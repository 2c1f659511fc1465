/** A model of a run on AWS: it lays out the timeline that a plan is likely to have, and prices it like a real one. */
import type { JobTable } from "../analyses/analysis.ts";
import type { Survey } from "../engine/plan.ts";
import type { Slot } from "../engine/split.ts";
import type { CloudUsage, Stage, TaskTiming } from "../result.ts";
import { sum } from "../util/numbers.ts";
import { COLD_START_SECONDS, usageOf } from "./cost.ts";
import { DEFAULT_CONCURRENCY, DEFAULT_MEMORY, type Memory, ONE_VCPU_MB } from "./sizing.ts";

export interface Estimate extends Omit<CloudUsage, "run"> {
  seconds: number;
  mappers: number;
}

const BYTES_PER_SECOND = 625e6 / 8;
const CPU_SECONDS_PER_GB = { text: 4, compressed: 30, parquet: 60 };

/** The likely time and cost of a run. `survey` must have been cut for `cloudCapacity(concurrency)`. */
export function estimateRun(
  { tables, slots }: Survey,
  { concurrency = DEFAULT_CONCURRENCY, memory = DEFAULT_MEMORY }: { concurrency?: number; memory?: Memory } = {},
): Estimate {
  const timeline: Pick<TaskTiming, "stage" | "started" | "ended" | "requests">[] = [];
  let clock = 0;
  function round(stage: Stage, seconds: number[]): void {
    const free = seconds.slice(0, concurrency).map(() => clock + COLD_START_SECONDS);
    for (const each of seconds) {
      const lane = free.indexOf(Math.min(...free));
      const started = free[lane];
      free[lane] += each;
      timeline.push({
        stage,
        started: started * 1000,
        ended: free[lane] * 1000 - 1,
        requests: { reads: 4, writes: 1 },
      });
    }
    clock = Math.max(...free);
  }
  const mapping = ({ parts }: Slot): number =>
    sum(parts.map(({ table, piece }) => scanSeconds(tables[table], piece.end - piece.start, memory.map)));
  round("plan", [1]);
  round("map", slots.map(mapping));
  for (const stage of ["plan", "reduce", "plan", "score", "plan", "publish"] as const) round(stage, [0.5]);
  const { run: _, ...usage } = usageOf({ run: "", timeline, memory });
  return { ...usage, seconds: clock, mappers: slots.length };
}

function scanSeconds({ layout }: JobTable, bytes: number, megabytes: number): number {
  const kind = layout.format === "parquet" ? "parquet" : layout.container.kind === "plain" ? "text" : "compressed";
  const cpu = ((bytes / 1e9) * CPU_SECONDS_PER_GB[kind]) / Math.min(1, megabytes / ONE_VCPU_MB);
  return Math.max(cpu, bytes / BYTES_PER_SECOND);
}
