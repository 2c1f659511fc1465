import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { describeRun } from "../../lib/output/describe.ts";
import { FORMATS, formatResult } from "../../lib/output/format.ts";
import { widthOf } from "../../lib/output/width.ts";
import { HOSTILE, joined, resultOf } from "./made-up.ts";

const print = (...call: Parameters<typeof formatResult>) => joined(formatResult(...call));
const CONTROLS = /[^\P{Cc}\n]|\u202e/u;

describe("csv", () => {
  test.each([
    ["=1+1", "'=1+1"],
    ["@SUM(A1)", "'@SUM(A1)"],
    ["-2+3", "'-2+3"],
    ["+cmd|x", "'+cmd|x"],
    [" \t=1", "' \t=1"],
    ["＝1", "'＝1"],
    ['=A("b")', '"\'=A(""b"")"'],
    ["-1,=2", '"\'-1,=2"'],
    ["-73.98", "-73.98"],
    ["+1.5e-3", "+1.5e-3"],
    ["-73,98", '"-73,98"'],
    ["-73.98,40.71,-73.97,40.72", '"-73.98,40.71,-73.97,40.72"'],
    ["-", "-"],
    ["a\nb", '"a\nb"'],
    [-73.98, "-73.98"],
    [0.1 + 0.2, "0.30000000000000004"],
    [Number.NaN, ""],
    [Infinity, ""],
    [null, ""],
  ])("writes %j as %s", async (value, field) => {
    expect(await print(resultOf(["a", "b"], [[value, 1]]), "csv")).toBe(`a,b\n${field},1\n`);
  });

  test("guards a column's name as it does a value", async () => {
    expect(await print(resultOf(["=x", "y"], []), "csv")).toBe("'=x,y\n");
  });

  test("keeps a row whose only field is empty", async () => {
    expect(await print(resultOf(["a"], [[null]]), "csv")).toBe('a\n""\n');
  });
});

describe("json", () => {
  test("gives back any names and values, without the entries that are not columns", async () => {
    const text = fc.oneof(fc.constantFrom(...HOSTILE, "1"), fc.string({ unit: "binary" }));
    const value = fc.oneof(text, fc.integer(), fc.double({ min: 1e-300, max: 1e300, noNaN: true }), fc.constant(null));
    const entries = fc.uniqueArray(fc.tuple(text, value), { selector: ([name]) => name, minLength: 1 });
    await fc.assert(
      fc.asyncProperty(entries, async (pairs) => {
        const result = resultOf(
          pairs.map(([name]) => name),
          [[...pairs.map(([, each]) => each), 5, 6]],
        );
        const { summary, rows } = JSON.parse(await print(result, "json"));
        expect(summary.columns).toEqual(result.columns);
        expect(new Map(Object.entries(rows[0]))).toEqual(new Map(pairs));
      }),
      { seed: 7 },
    );
  });

  test("has null for a number that is not finite", async () => {
    expect(JSON.parse(await print(resultOf(["z"], [[Number.NaN]]), "json")).rows).toEqual([{ z: null }]);
  });
});

describe("geojson", () => {
  test("has a feature for each row, and none for no row", async () => {
    expect(JSON.parse(await print(resultOf(["name"], [["a", -74, 40.7]]), "geojson"))).toEqual({
      type: "FeatureCollection",
      features: [{ type: "Feature", properties: { name: "a" }, geometry: { type: "Point", coordinates: [-74, 40.7] } }],
    });
    expect(JSON.parse(await print(resultOf(["name"], []), "geojson")).features).toEqual([]);
  });

  test("turns outer rings anticlockwise and holes clockwise", async () => {
    const anticlockwise = (from: number, to: number) => [
      [from, from],
      [to, from],
      [to, to],
      [from, from],
    ];
    const coordinates = [[anticlockwise(0, 9).toReversed(), anticlockwise(4, 5)]];
    const result = resultOf(["zone"], [[1]], { geometry: () => ({ type: "MultiPolygon", coordinates }) });
    const [{ geometry }] = JSON.parse(await print(result, "geojson")).features;
    expect(geometry.coordinates).toEqual([[anticlockwise(0, 9), anticlockwise(4, 5).toReversed()]]);
  });
});

describe("table", () => {
  const columns = ["rank", "x", "y", "t", "lon", "lat", "time", "value", "z", "p", "confidence"];
  const rows = [
    [1, -7399, 4075, 14, -73.985, 40.755, "2009-01-15T00:00:00", 12345, 65.97412, 0, 99],
    [2, -7398, 4075, 3, -73.975, 40.755, "2009-01-04T00:00:00", 7, -0.0001, 0.99992, 0],
  ];
  const cells = resultOf(columns, rows, {}, { analysis: "hotspots" });

  test("aligns and rounds the scores", async () => {
    expect((await print(cells, "table")).split("\n")).toEqual([
      "rank      x     y   t      lon     lat  time         value       z        p  confidence",
      "────  ─────  ────  ──  ───────  ──────  ──────────  ──────  ──────  ───────  ──────────",
      "   1  -7399  4075  14  -73.985  40.755  2009-01-15  12,345  65.974  <1e-300          99",
      "   2  -7398  4075   3  -73.975  40.755  2009-01-04       7   0.000   0.9999           0",
      "",
    ]);
  });

  test("on a narrow terminal leaves out the indexes first, and says so", async () => {
    const lines = (await print(cells, "table", { columns: 66 })).trimEnd().split("\n");
    expect(lines[0].split(/ +/)).toEqual(["rank", "lon", "lat", "time", "value", "z", "p", "confidence"]);
    expect(lines.at(-1)).toBe("No room for x, y and t: --format csv prints every column.");
    expect(Math.max(...lines.map(widthOf))).toBeLessThanOrEqual(66);
  });

  test("gives wide characters two columns", async () => {
    const text = await print(
      resultOf(
        ["name", "n"],
        [
          ["東京都", 1],
          ["Oslo", 2],
        ],
      ),
      "table",
    );
    expect(text).toContain("東京都  1\nOslo    2\n");
  });

  test("has colours only when asked", async () => {
    expect(await print(cells, "table", { colour: true })).toContain("\x1b[31m99\x1b[0m");
    expect(await print(cells, "table")).not.toContain("\x1b");
  });
});

test.each(FORMATS)("%s sends no control character to a terminal", async (format) => {
  const text = await print(resultOf(HOSTILE, [[...HOSTILE, 0, 0]]), format, { columns: 0 });
  expect(text).toContain("\\u001b[2J");
  expect(text).not.toMatch(CONTROLS);
});

test.each(FORMATS)("%s comes in small pieces and has every row", async (format) => {
  const result = resultOf(
    ["n", "text"],
    Array.from({ length: 20_000 }, (_, n) => [n, "a row of some length", 0, 0]),
  );
  const pieces = [];
  for await (const piece of formatResult(result, format)) pieces.push(piece);
  expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(100_000);
  expect(pieces.join("").match(/a row of some length/g)).toHaveLength(20_000);
});

test.each(["csv", "table"] as const)("%s prints a count alone", async (format) => {
  expect(await print(resultOf(["count"], [[1234]], { bare: true }), format)).toBe("1234\n");
});

test("the paragraph on a run counts skipped rows by reason, and spells out control characters", () => {
  const { summary } = resultOf(["x"], []);
  summary.inputs[0].names = ["a\x1b[2J.csv"];
  expect(describeRun({ ...summary, rowsRead: 1003, rowsUsed: 1000, skipped: { stray: 2, malformed: 1 } })).toContain(
    "Read 1,003 rows from a\\u001b[2J.csv (1.0 kB), used 1,000 and skipped 1 malformed and 2 far from the rest.",
  );
});
