import { expect, test } from "vitest";
import { Random } from "../../lib/sample/random.ts";
import { boxGeometry } from "../../lib/space/box.ts";
import { dissolved } from "../../lib/space/dissolve.ts";
import { polygonsOf, squareKilometres } from "../../lib/space/polygons.ts";
import { indexes, sum } from "../../lib/util/numbers.ts";

test.for(indexes(20))(
  "scattered cells keep their area, and no ring touches itself or has an inner edge (%i)",
  (seed) => {
    const random = new Random(seed);
    const kept = indexes(81).filter(() => random.uniform() < 0.6);
    const cells = kept.map((cell) => [cell % 9, Math.floor(cell / 9)]);
    const squares = cells.map(([x, y]) => boxGeometry([x / 100, 50 + y / 100, (x + 1) / 100, 50 + (y + 1) / 100]));
    const outline = dissolved(squares);
    expect(squareKilometres(outline)).toBeCloseTo(sum(squares.map(squareKilometres)), 6);
    const rings = polygonsOf(outline).flat();
    for (const ring of rings) expect(new Set(ring.map(String)).size).toBe(ring.length - 1);
    const length = sum(
      rings.flatMap((ring) => ring.slice(1).map(([x, y], at) => Math.hypot(x - ring[at][0], y - ring[at][1]))),
    );
    const shared =
      kept.filter((cell) => cell % 9 < 8 && kept.includes(cell + 1)).length +
      kept.filter((cell) => kept.includes(cell + 9)).length;
    expect(100 * length).toBeCloseTo(4 * kept.length - 2 * shared, 6);
  },
);

test("the whole globe has the Earth's area", () => {
  expect(squareKilometres(boxGeometry([-180, -90, 180, 90])) / 510_065_881).toBeCloseTo(1, 7);
});
