import type { SummaryDetails } from "../../answer.ts";
import { shortTime } from "../../cube/bound-flags.ts";
import { T } from "../../cube/cells.ts";
import { reducedEvents } from "../../cube/cube.ts";
import type { CubeJob } from "../../cube/job.ts";
import { ownCells, reduce } from "../../cube/reduce.ts";
import { InputError } from "../../errors.ts";
import { wholeCount } from "../../findings/counting.ts";
import { isoTime } from "../../time/clock.ts";
import { sum } from "../../util/numbers.ts";
import { counted } from "../../util/words.ts";
import { type CompareSettings, splitTime } from "./command.ts";

export type CompareJob = CubeJob & { settings: CompareSettings };
export type Sides = Required<SummaryDetails>["sides"];

/** Throws if there is nothing to compare. */
export async function sidesOf(job: CompareJob): Promise<Sides> {
  const reports = await reducedEvents(job);
  const [before, after] =
    job.settings.weight === undefined
      ? [0, 1].map((side) => sum(reports.map(({ eventsAtEnds }) => eventsAtEnds[side])))
      : await weightsBySide(job);
  const times = (await job.mapped.reports()).flatMap(({ span }) => span ?? []).sort((a, b) => a - b);
  const [first, last] = [times[0], times[times.length - 1]];
  if (before === 0 || after === 0) throw emptySideError(job.settings, { before, after }, [first, last]);
  if (sum(reports.map(({ places }) => places)) === 1) {
    throw new InputError(
      "All events lie in one place, so there is no map to compare.",
      "Use a smaller --cell, or a wider area.",
    );
  }
  return { before, after, ...(times.length > 0 && { first: isoTime(first), last: isoTime(last) }) };
}

async function weightsBySide(job: CompareJob): Promise<number[]> {
  const totals = [0, 0];
  for (let share = 0; share < job.finished(reduce).count; share++) {
    for await (const cells of ownCells(job, share)) {
      for (let at = 0; at < cells.words.length; at += cells.stride)
        totals[cells.words[at + T]] += wholeCount(cells.value(at), job.settings.weight);
    }
  }
  return totals;
}

function emptySideError(settings: CompareSettings, { before, after }: Sides, [first, last]: number[]): InputError {
  const { split } = settings;
  const others = counted(before + after, "event");
  if (split === undefined) {
    const [empty, full] = before === 0 ? ["--against", "the inputs"] : ["the inputs", "--against"];
    return new InputError(
      `No event of ${empty} is left to compare with the ${others} of ${full}.`,
      "Filters, --start, --end and the area apply to both sides. Check that both have events within them.",
    );
  }
  const span = `the events run from ${shortTime(first)} to ${shortTime(last)}`;
  if (splitTime(settings) <= first || splitTime(settings) > last) {
    return new InputError(`--split ${split} lies outside the period: ${span}.`, "Give a date between those.");
  }
  return new InputError(
    `No event in the area is ${before === 0 ? "before" : "after"} --split ${split}, though ${span}.`,
    "Choose another date, or a wider area.",
  );
}
