import type { Findings } from "../../analysis.ts";
import type { Point, Unit } from "../../options/quantities.ts";
import { notDegreesError } from "../../space/distance.ts";
import { sum } from "../../util/numbers.ts";
import { counted, grouped } from "../../util/words.ts";

/** A mapper's tally of the rows that have no distance along the globe, since they cannot be degrees. */
export interface OffGlobe {
  /** Every row that it was given. */
  rows: number;
  off: number;
  first?: Point;
}

export function noteOffGlobe(tally: OffGlobe, x: number, y: number): void {
  tally.off++;
  tally.first ??= [x, y];
}

/** Real files hold a few wild readings, which are skipped. More than `maxBadRows` percent are not degrees at all. */
export function judgeOffGlobe(
  tallies: OffGlobe[],
  { unit, maxBadRows }: { unit: Unit | undefined; maxBadRows: number },
): Pick<Findings, "skipped" | "warnings"> {
  const first = tallies.find((tally) => tally.first)?.first;
  if (!unit || !first) return {};
  const off = sum(tallies.map((tally) => tally.off));
  const rows = sum(tallies.map((tally) => tally.rows));
  if (off * 100 > maxBadRows * rows) {
    throw notDegreesError(off === 1 ? "a row" : `the first of ${grouped(off)} such rows`, first, unit);
  }
  return {
    skipped: { stray: off },
    warnings: [`Skipped ${counted(off, "row")} whose coordinates cannot be degrees, such as ${first.join(",")}.`],
  };
}
