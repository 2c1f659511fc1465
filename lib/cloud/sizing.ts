import type { Capacity } from "../engine/state.ts";
import { clamp } from "../util/numbers.ts";

/** The stack's functions. */
export type FunctionName = "submit" | "plan" | "map" | "reduce" | "score" | "gather" | "publish" | "announce" | "fail";

/** Megabytes for each function. Lambda gives CPU in proportion: one vCPU at 1,769 MB. */
export type Memory = Record<FunctionName, number>;

export const ONE_VCPU_MB = 1_769;

export const DEFAULT_MEMORY: Memory = {
  // These only pass small JSON along, but their cold starts are part of the wait.
  submit: 512,
  announce: 512,
  fail: 512,
  // Mappers are most of the bill and wait on the network, so they get only the CPU that keeps up with it.
  // `docs/deploying.md` has the measurements.
  map: 1_024,
  // The others are few, on the critical path and single-threaded: a whole vCPU, and no more.
  plan: ONE_VCPU_MB,
  reduce: ONE_VCPU_MB,
  score: ONE_VCPU_MB,
  gather: ONE_VCPU_MB,
  publish: ONE_VCPU_MB,
};

/** Step Functions would start 10,000 children. An account's Lambda quota is 1,000 or less, and other runs share it. */
export const DEFAULT_CONCURRENCY = 200;

/** The most that an inline Map runs at once. A round with more tasks takes a Distributed Map. */
export const INLINE_TASKS = 40;

export function cloudCapacity(concurrency = DEFAULT_CONCURRENCY): Capacity {
  return {
    parallelism: concurrency,
    // Each child execution costs as much as some seconds of a mapper, and functions are equally fast.
    rangesEach: 1,
    splitSize: {
      // Less than this is read before a cold start would be over.
      least: 64e6,
      // A retry repeats this much at most, and even Parquet's slower reader ends far within Lambda's 15 minutes.
      most: 1e9,
    },
    briefWork: 64e6,
    // A Distributed Map takes seconds to start, and each of its children costs as much as 6 s of a mapper.
    priced: { free: INLINE_TASKS, work: 1e9 },
    leastTaskSeconds: 3,
  };
}

/** Some new accounts allow a function 512 MB, and 10 functions at once. */
export function smallAccount(): { concurrency: number; memory: Memory } {
  return { concurrency: lanesWithin(DEFAULT_CONCURRENCY, 10), memory: memoryWithin(512) };
}

/** Two of the quota are left for the uploads that arrive meanwhile. */
export function lanesWithin(wanted: number, quota: number): number {
  return clamp(quota - 2, 1, wanted);
}

function memoryWithin(megabytes: number): Memory {
  return Object.fromEntries(
    Object.entries(DEFAULT_MEMORY).map(([name, own]) => [name, Math.min(own, megabytes)]),
  ) as Memory;
}
