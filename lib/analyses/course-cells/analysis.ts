import type { Analysis } from "../../analysis.ts";
import { InputError } from "../../errors.ts";
import type { Batch } from "../../events/batch.ts";
import { DAY } from "../../input/values/calendar.ts";
import { giStar, type Moments, momentsOf } from "../../stats/gi-star.ts";
import { bytesOf, viewAs } from "../../util/bytes.ts";
import { indexes, sum } from "../../util/numbers.ts";
import type { CourseCellsSettings } from "./command.ts";

/** The course's cube is fixed: 81 × 41 cells of 0.01° over New York, by the 31 days of a month. */
const CELL = 0.01;
const [WEST, SOUTH] = [-7450, 4050];
const [WIDTH, HEIGHT, DAYS] = [81, 41, 31];
const CELLS = WIDTH * HEIGHT * DAYS;
const TOP = 50;

/** Cells are numbered by x, then y, then day, which is the order of equal scores. */
function indexOf(column: number, row: number, day: number): number {
  const inside = column >= 0 && column < WIDTH && row >= 0 && row < HEIGHT && day >= 0 && day < DAYS;
  return inside ? (column * HEIGHT + row) * DAYS + day : -1;
}

function cellAt(index: number): [column: number, row: number, day: number] {
  return [Math.floor(index / DAYS / HEIGHT), Math.floor(index / DAYS) % HEIGHT, index % DAYS];
}

/** The course's rule. Textbook Gi* counts every cell of the block; here only its occupied cells count. */
function occupiedBlockScore(counts: Float64Array, index: number, moments: Moments): number {
  const [column, row, day] = cellAt(index);
  const block = indexes(27)
    .map((n) => counts[indexOf(column + Math.floor(n / 9) - 1, row + (Math.floor(n / 3) % 3) - 1, day + (n % 3) - 1)])
    .filter((count) => count > 0);
  return giStar(sum(block), block.length, moments);
}

function countEvents({ length, lon, lat, time }: Batch, counts: Float64Array): number {
  const date = new Date(0);
  const daysOfMonth = new Map<number, number>();
  let outside = 0;
  for (let row = 0; row < length; row++) {
    const midnight = Math.floor(time[row] / DAY);
    let day = daysOfMonth.get(midnight);
    if (day === undefined) {
      date.setTime(time[row]);
      day = date.getUTCDate() - 1;
      daysOfMonth.set(midnight, day);
    }
    const index = indexOf(Math.floor(lon[row] / CELL) - WEST, Math.floor(lat[row] / CELL) - SOUTH, day);
    if (index < 0) outside++;
    else counts[index]++;
  }
  return outside;
}

/** The hot cells of the Spark course's assignment, as its published answers have them. Only occupied cells rank. */
export const analysis: Analysis<CourseCellsSettings, null, { outside: number }> = {
  needs: () => ({ place: "coordinates", degrees: true, time: true, records: false }),
  prepare: async () => null,
  async mapper(_job, output) {
    const counts = new Float64Array(CELLS);
    let outside = 0;
    return {
      add(batch) {
        outside += countEvents(batch, counts);
      },
      async finish() {
        await output.write(0, bytesOf(counts));
        return { outside };
      },
    };
  },
  rounds: [],
  async finish(job) {
    const counts = new Float64Array(CELLS);
    for await (const { bytes } of job.mapped.blocks(0)) {
      const more = viewAs(Float64Array, bytes);
      for (let index = 0; index < CELLS; index++) counts[index] += more[index];
    }
    const occupied = indexes(CELLS).filter((index) => counts[index] > 0);
    const values = occupied.map((index) => counts[index]);
    const moments = momentsOf(CELLS, [{ values, squares: values.map((value) => value * value) }]);
    if (moments.stdDev === 0) {
      throw new InputError(
        "Gi* is undefined: the course's area, around New York, holds no trip or equally many in every cell.",
        "Use gistar hotspots for other places.",
      );
    }
    const rows = occupied
      .map((index) => ({ cell: cellAt(index), z: occupiedBlockScore(counts, index, moments) }))
      .sort((a, b) => b.z - a.z)
      .slice(0, TOP)
      .map(({ cell: [column, row, day], z }) => [WEST + column, SOUTH + row, day + 1, z]);
    return {
      columns: ["x", "y", "day", "z"],
      rows: () => [rows],
      geometry: () => null,
      details: { cells: CELLS, mean: moments.mean, stdDev: moments.stdDev },
      skipped: { outsideArea: sum((await job.mapped.reports()).map(({ outside }) => outside)) },
      rowsUsed: sum(values),
    };
  },
};
