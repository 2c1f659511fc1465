import { expect, test } from "vitest";
import { Random } from "../../lib/sample/random.ts";
import { sortInTurns } from "../../lib/util/sorting.ts";

test.for([0, 1, 65_536, 65_537, 200_000, 330_000])("%d items sort as they do in one go", async (length) => {
  const random = new Random(length);
  const items = Uint32Array.from({ length }, () => random.below(100_000));
  const falling = items.toSorted().reverse();
  expect((await sortInTurns(items, (a, b) => b - a)).join()).toBe(falling.join());
});
