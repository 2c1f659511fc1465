/** PROJ is the judge. `test/fixtures/crs/make.py` writes its answers, for some systems or for all. */
import fs from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { declaredCrs } from "../../lib/crs/declared.ts";
import { toDegrees } from "../../lib/crs/to-degrees.ts";
import { metresBetween } from "./support.ts";

const ANSWERS = process.env.GISTAR_PROJ_ANSWERS ?? path.join(import.meta.dirname, "../fixtures/crs/proj.jsonl.gz");
const systems: { name: string; points: number[][]; forms: Record<string, string> }[] = gunzipSync(
  fs.readFileSync(ANSWERS),
)
  .toString()
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

/** Two projections that are refused, and MGI (Ferro), for which PROJ uses Austria's shift in the Balkans too. */
const LEFT_OUT = /^(?:3993|10622|4805) /;

test.each(systems.filter(({ name, points }) => points.length > 0 && !LEFT_OUT.test(name)))(
  "$name agrees with PROJ in each form",
  ({ points, forms }) => {
    for (const [form, written] of Object.entries(forms)) {
      const { crs, warnings } = declaredCrs(written, "the file");
      const convert = crs ? toDegrees(crs) : (x: number, y: number) => [x, y];
      const worst = Math.max(...points.map(([x, y, ...place]) => metresBetween(convert(x, y), place)));
      expect(worst, form).toBeLessThan(warnings.length > 0 ? 50 : 5);
    }
  },
);

test("the national grids in daily use get no warning, in any form", () => {
  const daily = systems.filter(({ name }) =>
    /^(?:2263|27700|28992|31467|2056|21781|25830|31370|5514|29902|3003|27572) /.test(name),
  );
  expect(daily.length).toBeGreaterThanOrEqual(12);
  expect(
    daily.flatMap(({ forms }) => Object.values(forms).flatMap((form) => declaredCrs(form, "it").warnings)),
  ).toEqual([]);
});
