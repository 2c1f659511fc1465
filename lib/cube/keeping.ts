/** What shapes a cube's counts. Analyses that differ in nothing else can use each other's. */
import type { Keeping, Times } from "../analysis.ts";
import type { Table } from "../input/table.ts";
import { type CubeJob, isSampled, SAMPLE, stepOf } from "./job.ts";
import { monthsNamed } from "./plan.ts";
import { cube } from "./settings.ts";

/** These come into play only when the counts are scored. */
const SCORING = ["radius", "timeRadius", "inference", "correction"];
const SHAPING = [...Object.keys(cube).filter((name) => !SCORING.includes(name)), "splitAt"];

export function cubeKeeping(job: CubeJob): Keeping {
  const { settings, prepared } = job;
  const { pass, grid, named, from = -Infinity, to = Infinity } = prepared;
  const values: Record<string, unknown> = { ...settings, step: stepOf(settings) };
  function ownTimes({ name }: Table): Times {
    const { first = from, last = to } = monthsNamed([name]) ?? {};
    return [
      settings.start === undefined ? Math.max(from, first) : -Infinity,
      settings.end === undefined ? Math.min(to, last) : Infinity,
    ];
  }
  return {
    basis: [pass === "sample", grid, SHAPING.map((name) => values[name]), named || [from, to]],
    files: [settings.mask, settings.zones],
    extra: isSampled(job) ? { from: SAMPLE, isRead: settings.readsSample === true } : undefined,
    period: named ? { whole: [from, to], ownTimes } : undefined,
  };
}
