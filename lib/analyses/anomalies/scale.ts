/** The cell and the step that `auto` gives a scan. docs/findings.md states the rule. */
import { type CellCandidate, cellCandidates, stepCandidates } from "../../cube/auto/candidates.ts";
import type { Scale } from "../../cube/auto/choose.ts";
import type { Sample } from "../../cube/auto/sample.ts";
import type { CubeJob } from "../../cube/job.ts";
import { PlaceNumbers } from "../../cube/place-numbers.ts";
import { parseSide } from "../../grids/metres/side.ts";
import type { Point } from "../../options/quantities.ts";
import type { AnomaliesSettings } from "./command.ts";
import { daysIn, parseRadius, stepsIn } from "./lengths.ts";

/** Steps are shorter than a day only in a period of fewer days than this. */
const FEW_DAYS = 7;
const MOST = { shortSteps: 60, steps: 1100, across: 80, cells: 400_000 };
/** A radius that was given spans at least this many cells. */
const CELLS_IN_RADIUS = 2.5;

export async function scanScale(
  job: CubeJob & { settings: AnomaliesSettings },
  sample: Sample,
  centre: Point,
): Promise<Scale> {
  const { maxLength, maxRadius, adjust } = job.settings;
  const allowed = stepCandidates(job, sample, Infinity).filter(
    ({ step }, at) =>
      at === 0 ||
      ((maxLength === undefined || stepsIn(maxLength, step) > 0) && (adjust !== "weekday" || daysIn(step) <= 1)),
  );
  const { step, count } =
    allowed.find(({ step, count }) =>
      daysIn(step) < 1 ? count <= MOST.shortSteps && count * daysIn(step) < FEW_DAYS : count <= MOST.steps,
    ) ?? allowed[allowed.length - 1];
  const cells = await cellCandidates(job, sample, centre);
  const radius = parseRadius(maxRadius);
  const chosen = radius
    ? (cells.findLast(({ cell = 0 }) => CELLS_IN_RADIUS * (parseSide(cell) ?? 0) <= radius) ?? cells[0])
    : cells.find((cell) => cell.across <= MOST.across && occupiedIn(cell) * count <= MOST.cells);
  return { step, cell: (chosen ?? cells[cells.length - 1]).cell, isSparse: false };
}

function occupiedIn({ bin }: CellCandidate): number {
  const { xs, ys, area } = bin();
  const numbers = new PlaceNumbers(area);
  return xs.reduce((count, x, row) => Math.max(count, numbers.meet(x, ys[row]) + 1), 0);
}
