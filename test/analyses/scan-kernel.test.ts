import { expect, test } from "vitest";
import { DiscFinder } from "../../lib/analyses/anomalies/discs.ts";
import { Kernel } from "../../lib/analyses/anomalies/kernel.ts";
import { Margins } from "../../lib/analyses/anomalies/margins.ts";
import { Random } from "../../lib/sample/random.ts";
import { indexes, sum } from "../../lib/util/numbers.ts";
import { expectClose } from "../support/close.ts";
import { bestByHand } from "../support/scan.ts";

/** `table` has each place's events by step. Places lie in rows of five. */
async function studyOf(table: number[][], strata: number[], metres: number) {
  const centres = table.map((_, place): [number, number] => [(place % 5) / 100, 50 + Math.floor(place / 5) / 100]);
  const counts = {
    xs: Int32Array.from(table.keys()),
    ys: new Int32Array(table.length),
    cellStarts: Int32Array.from(indexes(table.length + 1), (place) => place * strata.length),
    cellSteps: Int32Array.from(table.flatMap((row) => [...row.keys()])),
    cellEvents: Int32Array.from(table.flat()),
    strata: Int32Array.from(strata),
  };
  const discs = await new DiscFinder(centres, new Margins(counts).byPlace, metres).all();
  return { centres, study: { ...counts, ...discs } };
}

/** From a handful of events to many millions, with empty steps and places of very unlike sizes. */
function tableOf(random: Random) {
  const [places, steps] = [2 + random.below(14), 2 + random.below(45)];
  const level = 10 ** (6 * random.uniform() ** 2 - 1.5);
  const rhythm = indexes(steps).map(() => (random.below(8) === 0 ? 0 : random.uniform() ** 3 * 4));
  const table = indexes(places).map(() => {
    const size = level * random.uniform() ** 3 * 4;
    return rhythm.map((share) => Math.floor(size * share + random.uniform()));
  });
  for (const row of table) row[random.below(steps)]++;
  return table;
}

test.for(indexes(Number(process.env.GISTAR_FUZZ ?? 1) * 60))(
  "no bound hides a shuffle's best cylinder (%i)",
  async (seed) => {
    const random = new Random(seed);
    const table = tableOf(random);
    const period = random.pick([1, 1, 3, 7]);
    const strata = indexes(table[0].length).map((step) => step % period);
    const [metres, longest] = [random.below(3000), 1 + random.below(strata.length)];
    const { centres, study } = await studyOf(table, strata, metres);
    const kernel = new Kernel(study, { longest, latest: false });
    for (const replicate of indexes(3)) {
      const maximum = kernel.maximumOf(seed, replicate);
      const shuffled = table.map((_, place) => kernel.eventsOf(place));
      const margins = (rows: number[][]) => [
        strata.map((_, step) => sum(rows.map((row) => row[step]))),
        rows.map((row) => indexes(period).map((stratum) => sum(row.filter((_, step) => strata[step] === stratum)))),
      ];
      expect(margins(shuffled)).toEqual(margins(table));
      const [best] = bestByHand(shuffled, { centres, strata, metres, longest, top: 1 });
      expect(maximum).toBeCloseTo(best?.llr ?? 0, 6);
    }
  },
);

test.for([
  ["singly", 6, false],
  ["a place at a time", 4000, false],
  ["singly, to the last steps only", 6, true],
  ["a place at a time, to the last steps only", 4000, true],
] as const)("events that are dealt %s give hypergeometric cells", async ([, size, latest]) => {
  const table = [
    [3, 1, 0, 2],
    [1, 2, 4, 1],
    [0, 1, 1, 1],
  ].map((row) => row.map((events) => events * size));
  const kernel = new Kernel((await studyOf(table, [0, 0, 0, 0], 0)).study, { longest: 2, latest });
  const replicates = 4000;
  const draws = indexes(replicates).map((replicate) => {
    kernel.maximumOf(5, replicate);
    return table.map((_, place) => kernel.eventsOf(place).at(-1) as number);
  });
  const [all, ofStep] = [17 * size, 4 * size];
  for (const [place, row] of table.entries()) {
    const mean = (sum(row) * ofStep) / all;
    const variance = (mean * (1 - ofStep / all) * (all - sum(row))) / (all - 1);
    const deviations = draws.map((draw) => (draw[place] - mean) / Math.sqrt(variance));
    expect(Math.abs(sum(deviations) / Math.sqrt(replicates))).toBeLessThan(3.5);
    expect(Math.abs(sum(deviations.map((each) => each ** 2)) / replicates - 1)).toBeLessThan(0.08);
  }
});

test("a replicate depends on the seed and its number, and not on those drawn before it", async () => {
  const { study } = await studyOf(tableOf(new Random(3)), indexes(tableOf(new Random(3))[0].length).fill(0), 1500);
  const [one, other] = indexes(2).map(() => new Kernel(study, { longest: 2, latest: false }));
  const forwards = indexes(8).map((replicate) => one.maximumOf(1, replicate));
  for (const replicate of indexes(8).reverse()) expectClose(other.maximumOf(1, replicate), forwards[replicate]);
  expect(new Set(forwards).size).toBeGreaterThan(4);
  expect(indexes(8).map((replicate) => one.maximumOf(2, replicate))).not.toEqual(forwards);
});
