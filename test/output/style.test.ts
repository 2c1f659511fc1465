import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { gradeColour } from "../../lib/output/palette.ts";
import { PATTERN_STYLES } from "../../lib/output/patterns.ts";
import { sum } from "../../lib/util/numbers.ts";
import { collection, feature, square } from "../support/polygons.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { casesCsv, repeated, town } from "../support/town.ts";
import { HOSTILE } from "./made-up.ts";

const { folder, write } = scratchFolder();
const file = write("cases.csv", casesCsv([...town(1), ...repeated(60, { x: 8, y: 8, t: 30, label: HOSTILE[0] })]));
const zones = write(
  "zones.geojson",
  collection([0, 1, 2, 9].map((id) => feature([square(8.6 + id / 30, 50.1, 1 / 30)], { id, name: HOSTILE[0] }))),
);

/** The few forms of QGIS's expressions that a style has, as JavaScript. */
function passes(filter: string, properties: object) {
  const code = filter
    .replace(/&#(\d+);/g, (_, number) => String.fromCharCode(Number(number)))
    .replace(/"(\w+)" IS NULL/g, "row.$1 === null")
    .replace(/"(\w+)"/g, "(row.$1 ?? NaN)")
    .replaceAll(" = ", " === ")
    .replaceAll("AND", "&&")
    .replace("abs", "Math.abs")
    .replace("TRUE", "true");
  return new Function("row", `return ${code}`)(properties);
}

test.for([
  ["fill", "hotspots", "--top", "all"],
  ["fill", "trends"],
  ["fill", "areas", "--names", "street"],
  ["fill", "compare", "--split", "2021-03-22", "--top", "all", "--names", "street"],
  ["fill", "anomalies", "--replicates", "99", "--names", "street"],
  ["fill", "anomalies", "--replicates", "0"],
  ["fill", "zones", "--zones", zones],
  ["marker", "nearest", "--point", "8.6,50.1"],
  ["line", "distance-join", "--with", write("one.csv", "lon,lat\n8.6,50.1\n"), "--within", "2km"],
])("the style has a %s for every feature of %s, and no text of the user's", async ([symbol, command, ...flags]) => {
  const out = fs.mkdtempSync(`${folder}/out-`);
  expect((await gistar([command, file, ...flags, "--out", out])).code).toBe(0);
  const style = fs.readFileSync(`${out}/result.qml`, "utf8");
  const filters = [...style.matchAll(/filter="([^"]*)"/g)].map(([, filter]) => filter);
  const { features } = JSON.parse(fs.readFileSync(`${out}/result.geojson`, "utf8"));
  expect(features.length).toBeGreaterThan(0);
  for (const { properties } of features) expect(filters.filter((filter) => passes(filter, properties))).toHaveLength(1);
  expect([...style.matchAll(/<symbol type="(\w+)"/g)].map(([, type]) => type)).toEqual(filters.map(() => symbol));
  expect(style).not.toContain("onerror");
});

describe("hot and cold stay apart", () => {
  /** Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB. */
  const VISIONS = {
    protanopia: [0.152, 1.053, -0.205, 0.115, 0.786, 0.099, -0.004, -0.048, 1.052],
    deuteranopia: [0.367, 0.861, -0.228, 0.28, 0.673, 0.047, -0.012, 0.043, 0.969],
    tritanopia: [1.256, -0.077, -0.179, -0.078, 0.931, 0.148, 0.005, 0.691, 0.304],
  };
  const TO_XYZ = [0.4339, 0.3762, 0.1899, 0.2126, 0.7152, 0.0722, 0.0177, 0.1095, 0.8728];
  const times = (matrix: number[], vector: number[]) =>
    [0, 3, 6].map((row) => sum(vector.map((value, at) => value * matrix[row + at])));
  function lab(colour: string, vision: number[]) {
    const levels = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16) / 255);
    const linear = levels.map((level) => (level > 0.04045 ? ((level + 0.055) / 1.055) ** 2.4 : level / 12.92));
    const [x, y, z] = times(
      TO_XYZ,
      times(vision, linear).map((level) => Math.min(1, Math.max(0, level))),
    ).map(Math.cbrt);
    return [116 * y, 500 * (x - y), 200 * (y - z)];
  }
  const patterns = (side: string) =>
    [...PATTERN_STYLES].filter(([name]) => name.endsWith(side)).map(([, style]) => style);

  test.for(Object.entries(VISIONS))("in %s", ([, vision]) => {
    const [hot, cold] = [1, -1].map((side) => [
      ...patterns(side > 0 ? "hot" : "cold").map(({ colour }) => colour),
      ...[1, 2, 3, 4, 5].map((grade) => gradeColour(side * grade)),
    ]);
    for (const one of hot) {
      for (const other of cold) {
        const [a, b] = [lab(one, vision), lab(other, vision)];
        expect(Math.hypot(...a.map((value, at) => value - b[at])), `${one} and ${other}`).toBeGreaterThan(20);
      }
    }
  });

  test("and with no colour at all, by their symbols", () => {
    expect(new Set([...patterns("hot"), ...patterns("cold")].map(({ glyph }) => glyph)).size).toBe(16);
  });
});
