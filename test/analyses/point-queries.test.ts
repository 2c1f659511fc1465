import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { measureIn } from "../../lib/space/distance.ts";
import { analyse } from "../support/in-process.ts";
import { anyPlan, csv, scatter, WORLDS } from "../support/points.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { scratchFolder } from "../support/run.ts";

const { write } = scratchFolder();
let files = 0;

/** Each row has its number, so that equal points can be told apart. */
function numbered(points) {
  return write(
    `points-${files++}.csv`,
    csv(
      "lon,lat,row",
      points.map((point, row) => [...point, row]),
    ),
  );
}

async function expectRows(points, settings, expected) {
  const file = numbered(points);
  const { rows, summary } = await analyse(file, settings);
  expect(rows.map((row) => row.slice(2).map(Number))).toEqual(expected);
  expect(summary).toMatchObject({ count: expected.length, rowsUsed: points.length });
  expect((await analyse(file, { ...settings, count: true })).rows).toEqual([[expected.length]]);
}

describe.each(WORLDS)("on $name, every plan and split agrees with brute force", ({ point, unit }) => {
  const anyPoints = fc.array(point, { minLength: 1, maxLength: 60, size: "max" });
  const measured = (points, centre) => points.map((each, row) => [row, measureIn(unit)(...centre, ...each)]);
  const runs = { seed: 11, numRuns: 12 };

  test("for range", async () => {
    const between = (value, a, b) => (a <= value && value <= b) || (b <= value && value <= a);
    const property = fc.asyncProperty(anyPoints, point, anyPlan, (points, [x1, y1], plan) => {
      const [x2, y2] = points[0];
      const expected = points.flatMap(([x, y], row) => (between(x, x1, x2) && between(y, y1, y2) ? [[row]] : []));
      return expectRows(points, { analysis: "range", rect: [x1, y1, x2, y2], ...plan }, expected);
    });
    await fc.assert(property, runs);
  });

  test("for distance, where D is 0 or exactly some row's", async () => {
    const property = fc.asyncProperty(anyPoints, fc.nat(), fc.boolean(), anyPlan, (points, pick, zero, plan) => {
      const all = measured(points, points[0]);
      const amount = zero ? 0 : all[pick % all.length][1];
      const settings = { analysis: "distance", point: points[0], within: `${amount}${unit ?? ""}`, ...plan };
      return expectRows(
        points,
        settings,
        all.filter(([, distance]) => distance <= amount),
      );
    });
    await fc.assert(property, runs);
  });

  test("for nearest, with ties to the earlier row", async () => {
    const anyK = fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 130 }));
    const property = fc.asyncProperty(anyPoints, point, anyK, anyPlan, (points, centre, k, plan) => {
      const twice = [...points, ...points];
      const expected = measured(twice, centre).sort((a, b) => a[1] - b[1] || a[0] - b[0]);
      return expectRows(twice, { analysis: "nearest", point: centre, k, unit, ...plan }, expected.slice(0, k));
    });
    await fc.assert(property, runs);
  });
});

test("a k too large for one run is merged from several, in order", async () => {
  const padding = "x".repeat(1000);
  const points = scatter(40_000).map(([x], row) => [Math.round(x * 5000), 0, row, padding]);
  const file = write("wide.csv", csv("x,y,row,note", points));
  const { rows } = await analyse(file, { analysis: "nearest", point: "0,0", k: 39_000, splitSize: "30MB" });
  const expected = points.toSorted((a, b) => a[0] - b[0]).slice(0, 39_000);
  expect(rows.map((row) => row[2]).join()).toBe(expected.map((row) => row[2]).join());
});

test("matches that fill many pages keep the order of the file", async () => {
  const points = scatter(20_000);
  const { rows } = await analyse(numbered(points), { analysis: "range", rect: "0,0,1,1", splitSize: "400kB" });
  expect(rows.map((row) => row[2]).join()).toBe([...points.keys()].join());
});

describe("the listed columns", () => {
  test("are the input's own, as they were written", async () => {
    const file = write("own.csv", 'id,note,lon,lat\n007,"a, ""b""",1.50,2.0\n8,far,50,50\n');
    expect(await analyse(file, { analysis: "range", rect: "0,0,3,3" })).toMatchObject({
      columns: ["id", "note", "lon", "lat"],
      rows: [["007", 'a, "b"', "1.50", "2.0"]],
    });
  });

  test("are x and y for bare points, of which 0,0 is an ordinary one", async () => {
    const file = write("bare.csv", "3,4\n0,0\n");
    expect(await analyse(file, { analysis: "nearest", point: "0,0" })).toMatchObject({
      columns: ["x", "y", "distance"],
      rows: [
        ["0", "0", 0],
        ["3", "4", 5],
      ],
    });
  });

  test("are matched by name across layouts", async () => {
    const inputs = [write("a.csv", "lon,lat,fare\n1,2,9\n"), write("b.csv", "LAT;tip;LON\n4;7;3\n")];
    expect(await analyse(inputs, { analysis: "range", rect: "0,0,5,5" })).toMatchObject({
      columns: ["lon", "lat", "fare", "tip"],
      rows: [
        ["1", "2", "9", null],
        ["3", "4", null, "7"],
      ],
    });
  });

  test("are distinct, and `distance` is always the query's", async () => {
    const file = write("twins.csv", "lon,lat,distance,note,note\n3,4,12,a,b\n");
    expect(await analyse(file, { analysis: "distance", point: "0,0", within: 5 })).toMatchObject({
      columns: ["lon", "lat", "distance_2", "note", "note_2", "distance"],
      rows: [["3", "4", "12", "a", "b", 5]],
    });
  });

  test("are there when nothing matches", async () => {
    expect(await analyse(numbered([[1, 1]]), { analysis: "range", rect: "5,5,6,6" })).toMatchObject({
      columns: ["lon", "lat", "row"],
      rows: [],
      summary: { count: 0 },
    });
  });
});

test.each([
  [{ analysis: "range", rect: "2,2,0,0" }, ["Polygon"]],
  [{ analysis: "distance", point: "1,1", within: "2km" }, ["Polygon", "Point"]],
  [{ analysis: "nearest", point: "1,1", count: true }, ["Point"]],
])("%o gives a report its shapes", async (settings, types) => {
  const { scene } = await analyse(numbered([[1, 1]]), settings, { wantsScene: true });
  expect(scene.shapes.map(({ geometry }) => geometry.type)).toEqual(types);
});

test("a wild reading has no distance along the globe, and is counted as a stray", async () => {
  const file = numbered([...scatter(100), [0.5, 404]]);
  for (const settings of [
    { analysis: "distance", within: "20000km" },
    { analysis: "nearest", unit: "km", k: 500 },
  ]) {
    const { summary, rows } = await analyse(file, { point: "0,0", ...settings });
    expect(summary).toMatchObject({ count: 100, rowsUsed: 100, skipped: { stray: 1 } });
    expect(rows).toHaveLength(100);
  }
});

test.each([
  [{ analysis: "nearest", point: "0,0", k: 0 }, /-k cannot be 0/],
  [{ analysis: "nearest", point: "0,0", k: 0.5 }, /-k cannot be 0.5/],
  [{ analysis: "nearest", point: "0,0", unit: "ft" }, /m, km or mi/],
  [{ analysis: "nearest", point: "0,0", unit: "m" }, /projected|cannot be degrees/],
  [{ analysis: "distance", point: "0,0", within: -1 }, /0 or more/],
  [{ analysis: "distance", point: "0,0", within: "3ft" }, /m, km or mi/],
  [{ analysis: "distance", point: "0,0", within: "3m" }, /projected|cannot be degrees/],
  [{ analysis: "range", rect: "1,2,3" }, /four numbers/],
])("%o is refused on projected points", async (settings, message) => {
  const refusal = analyse(write("projected.csv", "x,y\n583000,4507000\n583100,4507100\n"), settings);
  await expect(refusal).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});

test("a --point that cannot be degrees is refused with a unit", async () => {
  const settings = { analysis: "distance", point: "35,-113", within: "1km" };
  await expect(analyse(numbered([[1, 1]]), settings)).rejects.toThrow(/--point is at 35,-113/);
});

describeWithRealData("the census points", () => {
  const rect = "-93.63173,33.0183,-93.359203,33.219456";
  const point = "-88.331492,32.324142";

  test.each([
    ["arealm10000.csv", { analysis: "range", rect }, 4],
    ["arealm.csv", { analysis: "range", rect }, 4],
    ["arealm10000.csv", { analysis: "distance", point, within: 1 }, 302],
    ["arealm10000.csv", { analysis: "distance", point, within: 10 }, 5904],
    ["arealm.csv", { analysis: "distance", point, within: 1 }, 671],
    ["arealm.csv", { analysis: "distance", point, within: 10 }, 51_208],
  ])("%s with %o has %d rows", async (name, settings, count) => {
    expect((await analyse(realFile(`course/${name}`), settings)).rows).toHaveLength(count);
  });

  test("have the known nearest one", async () => {
    const { rows } = await analyse(realFile("course/arealm.csv"), { analysis: "nearest", point: "-113.79,35.08" });
    expect(rows).toHaveLength(5);
    expect(rows[0].slice(0, 2)).toEqual(["-113.958356", "35.251379"]);
  });
});
