import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose } from "../support/close.ts";
import {
  dayOf,
  denseScores,
  eventsCsv,
  kendallZ,
  largestAccepted,
  poissonTail,
  sumsOfDraws,
  tailArea,
} from "../support/dense.ts";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
const length = (most: number) => fc.oneof(fc.constantFrom(1, 2), fc.integer({ min: 3, max: most }));

/** Boxes that straddle the edges of the shuffle's tiles, which lie at multiples of 16. */
function cubes(steps: fc.Arbitrary<number>) {
  return fc
    .record({
      west: fc.constantFrom(-18, -2, 13),
      south: fc.constantFrom(-3, 14),
      width: length(7),
      height: length(6),
      steps,
      radius: fc.constantFrom(1, 1, 0, 2),
      timeRadius: fc.constantFrom(1, 1, 0, 2),
      timeWindow: fc.constantFrom("centred", "trailing"),
      studyArea: fc.constantFrom("box", "occupied"),
      correction: fc.constantFrom("fdr", "none"),
      inference: fc.constantFrom("counts", "normal", "permutation"),
      weighted: fc.boolean(),
      reducers: fc.constantFrom(1, 2, 5, 16),
      spots: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat(), fc.integer({ min: -3, max: 40 })), {
        minLength: 1,
        maxLength: 60,
        size: "max",
      }),
    })
    .map(({ west, south, width, height, steps, weighted, spots, ...given }) => {
      const events = spots.map(([x, y, t, weight]) => ({
        x: west + (x % width),
        y: south + (y % height),
        t: t % steps,
        weight: weighted ? weight : 1,
      }));
      const places = Array.from({ length: width * height }, (_, at): [number, number] => [
        west + Math.floor(at / height),
        south + (at % height),
      ]).filter(([x, y]) => given.studyArea === "box" || events.some((event) => event.x === x && event.y === y));
      const after = given.timeWindow === "centred" ? given.timeRadius : 0;
      return {
        events,
        dense: denseScores(events, { places, steps, radius: given.radius, before: given.timeRadius, after }),
        settings: {
          ...given,
          cell: 1,
          bbox: [west, south, west + width - 0.5, south + height - 0.5],
          start: dayOf(0),
          end: dayOf(steps - 1),
          lon: "lon",
          lat: "lat",
          weight: weighted ? "weight" : undefined,
        },
      };
    });
}

type Dense = ReturnType<typeof denseScores>;

function isUndefined({ stdDev, cells }: Dense) {
  return stdDev < 1e-12 || cells.every(({ z }) => Number.isNaN(z));
}

type Cube = ReturnType<typeof cubes> extends fc.Arbitrary<infer T> ? T : never;
type Cell = Dense["cells"][number];

function pValues({ events, dense: { mean, cells }, settings: { inference } }: Cube) {
  const total = (power: number) => events.reduce((all, { weight }) => all + weight ** power, 0);
  const unit = total(2) / total(1);
  const draws = new Map<number, ReturnType<typeof sumsOfDraws>>();
  function p({ z, sum, size }: Cell) {
    if (inference === "permutation") {
      const sums =
        draws.get(size) ??
        sumsOfDraws(
          cells.map(({ value }) => value),
          size,
        );
      draws.set(size, sums);
      return Math.min(1, 2 * (z > 0 ? sums.atLeast(sum) : sums.atMost(sum)));
    }
    if (inference === "normal" || events.some(({ weight }) => weight < 0)) return tailArea(z);
    return Math.max(tailArea(z), Math.min(1, 2 * poissonTail(sum / unit, (mean * size) / unit, z > 0 ? 1 : -1)));
  }
  return new Map(cells.filter(({ z }) => !Number.isNaN(z)).map((cell) => [cell, p(cell)]));
}

function significance({ dense, settings }: Cube, ps: Map<Cell, number>, alpha: number) {
  const [hot, cold] = [1, -1].map((side) => {
    const together = [...ps].filter(([{ z }]) => settings.inference !== "permutation" || side * z > 0);
    return settings.correction === "none"
      ? alpha
      : largestAccepted(
          together.map(([, p]) => p),
          dense.n,
          alpha,
        );
  });
  return (cell: Cell) => (ps.get(cell) ?? 1) <= (cell.z > 0 ? hot : cold) * (1 + 1e-9);
}

test("hotspots scores and ranks every cell as a dense Gi* does", async () => {
  const tops = fc.constantFrom<number | "all">("all", "all", 1, 7);
  const property = fc.asyncProperty(cubes(length(6)), tops, fc.boolean(), async (cube, top, cold) => {
    const { events, dense, settings } = cube;
    const file = write("cube.csv", eventsCsv(events));
    const run = analyse(file, { ...settings, analysis: "hotspots", top, cold });
    if (isUndefined(dense)) return void (await expect(run).rejects.toThrow("Gi* is undefined"));
    const { rows, summary } = await run;
    expect(summary.cells).toBe(dense.n);
    expectClose(summary.mean, dense.mean, "mean");
    expectClose(summary.stdDev, dense.stdDev, "deviation");

    const ranked = dense.cells
      .filter(({ z }) => !Number.isNaN(z))
      .sort((a, b) => (Math.abs(a.z - b.z) < 1e-12 ? 0 : cold ? a.z - b.z : b.z - a.z))
      .slice(0, top === "all" ? undefined : top);
    const ps = pValues(cube);
    const levels = [99, 95, 90].map((level) => ({
      level,
      passes: significance(cube, ps, 1 - level / 100),
    }));
    expect(rows).toHaveLength(ranked.length);
    for (const [index, [rank, x, y, t, , , time, value, z, p, confidence]] of rows.entries()) {
      const cell = dense.cells.find((each) => each.x === x && each.y === y && each.t === t) ?? ranked[index];
      expect([rank, x, y, t, time, value]).toEqual([
        index + 1,
        cell.x,
        cell.y,
        cell.t,
        `${dayOf(cell.t)}T00:00:00`,
        cell.value,
      ]);
      expectClose(z, cell.z, "its own z");
      expectClose(z, ranked[index].z, "its rank's z");
      expect(Math.abs((p as number) / (ps.get(cell) as number) - 1)).toBeLessThan(1e-5);
      expect(confidence).toBe((levels.find(({ passes }) => passes(cell))?.level ?? 0) * Math.sign(cell.z) || 0);
      const before = rows[index - 1] as number[] | undefined;
      if (before?.[8] === z) expect(before[1] - cell.x || before[2] - cell.y || before[3] - cell.t).toBeLessThan(0);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("trends counts hot and cold steps and finds trends as the dense cube gives them", async () => {
  const property = fc.asyncProperty(cubes(fc.integer({ min: 3, max: 12 })), async (cube) => {
    const { events, dense, settings } = cube;
    fc.pre(!isUndefined(dense));
    const { rows } = await analyse(write("cube.csv", eventsCsv(events)), { ...settings, analysis: "trends" });
    const passes = significance(cube, pValues(cube), 0.05);
    const places = dense.cells.filter(({ t }) => t === 0);
    expect(rows.map((row) => row.slice(0, 2))).toEqual(places.map(({ x, y }) => [x, y]));
    for (const [x, y, , , , trend, , hot, cold, value] of rows) {
      const own = dense.cells.filter((cell) => cell.x === x && cell.y === y);
      const series = own
        .map(({ z, stepSum }) => (settings.inference === "normal" ? z : stepSum))
        .filter((each) => !Number.isNaN(each));
      expect(hot).toBe(own.filter((cell) => cell.z > 0 && passes(cell)).length);
      expect(cold).toBe(own.filter((cell) => cell.z < 0 && passes(cell)).length);
      expect(value).toBe(own.reduce((total, cell) => total + cell.value, 0));
      expectClose(trend, kendallZ(series), "trend");
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 150 });
});
