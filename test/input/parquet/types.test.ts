import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { ValueFormat } from "../../../lib/input/table.ts";
import { scratchFolder } from "../../support/run.ts";
import { type Roles, sampleOf, scanAll, tableOf, writerIn } from "./support.ts";

const { folder } = scratchFolder();
const copy = writerIn(folder);
let files = 0;

const listOf = (values: string[], type: string) =>
  `unnest([${values.map((value) => (value === "NULL" ? value : `'${value}'`))}]::VARCHAR[])::${type}`;

/** Reads a query's rows from Parquet, expects what the text reader makes of them as CSV, and returns that. */
async function bothWays(select: string, roles: Roles, format?: Partial<ValueFormat>) {
  const read = async (extension: string) =>
    scanAll(await tableOf(await copy(`${files++}.${extension}`, `SELECT 1 AS id, ${select}`), roles, format));
  const found = await read("parquet");
  const expected = await read("csv");
  expect(found).toEqual(expected);
  return found;
}

const utc = (text: string) => Date.parse(`${text}Z`);

describe("times", () => {
  const TIMES = ["2015-03-08 06:59:59.999999999", "2015-03-08 07:00:00", "NULL", "1969-12-31 23:59:59.9995"];

  test.each(["TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP", "TIMESTAMP_NS", "DATE", "VARCHAR"])(
    "%s is taken as written, in any zone",
    async (type) => {
      const found = await bothWays(`${listOf(TIMES, type)} AS t`, { time: "t" }, { timezone: "America/New_York" });
      expect(found).toMatchObject({ rowsRead: 4, skipped: { missingTime: 1 } });
    },
  );

  test("nanoseconds are rounded down, not into the next step", async () => {
    const { rows } = await bothWays(`${listOf(TIMES, "TIMESTAMP_NS")} AS t`, { time: "t" });
    expect(rows.flat()).toEqual([utc("2015-03-08T06:59:59.999"), utc("2015-03-08T07:00:00"), -1]);
  });

  test("an instant is converted to the zone, across a change of the clocks", async () => {
    const instants = listOf(["2015-03-08 06:59:59+00", "2015-03-08 07:00:00+00"], "TIMESTAMPTZ");
    const { rows } = await bothWays(`${instants} AS t`, { time: "t" }, { timezone: "America/New_York" });
    expect(rows.flat()).toEqual([utc("2015-03-08T01:59:59"), utc("2015-03-08T03:00:00")]);
  });

  test.each([
    ["seconds", "INTEGER", ["1421348739", "-1"]],
    ["seconds", "DOUBLE", ["1421348739.999", "1.001", "-0.0005", "1421348739.9999998"]],
    ["seconds", "DECIMAL(18, 3)", ["1421348739.123"]],
    ["milliseconds", "BIGINT", ["1421348739123", "NULL"]],
    ["milliseconds", "DOUBLE", ["1421348739123.9"]],
    ["microseconds", "BIGINT", ["1421348739999999", "-1"]],
    ["nanoseconds", "BIGINT", ["1421348739999999999"]],
    ["nanoseconds", "DOUBLE", ["1.421348739e18"]],
    ["seconds", "VARCHAR", ["1421348739"]],
    [undefined, "INTEGER", ["20150115"]],
  ] as const)("a number of %s as %s", async (epoch, type, values) => {
    const found = await bothWays(`${listOf([...values], type)} AS t`, { time: "t" }, { epoch, timezone: "Asia/Tokyo" });
    expect(found.badRows).toEqual([]);
  });

  test("text in the usual form is held to the calendar and the clock", async () => {
    const digits = (most: number) => fc.nat(most).map((number) => String(number).padStart(2, "0"));
    const near = fc
      .tuple(fc.constantFrom("0000", "1900", "2016", "20x5"), ...[13, 32, 25, 61, 61].map(digits))
      .map(([year, month, day, ...clock]) => `${year}-${month}-${day}${+day % 2 ? " " : "T"}${clock.join(":")}`);
    const times = [...fc.sample(near, { numRuns: 2000, seed: 1 }), "1/2/2015 8:30 PM", "NA", "2015-01-15T19:05:39+01"];
    const { rows, skipped } = await bothWays(`${listOf(times, "VARCHAR")} AS t`, { time: "t" }, { dateOrder: "dmy" });
    expect(Math.min(rows.length, skipped.malformed ?? 0)).toBeGreaterThan(500);
  });

  test("a time outside the calendar is malformed", async () => {
    const file = await copy("infinite.parquet", `SELECT ${listOf(["infinity", "-infinity"], "TIMESTAMP")} AS t`);
    expect((await scanAll(await tableOf(file, { time: "t" }))).skipped).toEqual({ malformed: 2 });
  });

  const CLOCKS = {
    TIME: ["08:30:00.25", "NULL", "24:00:00", "00:00:00"],
    VARCHAR: ["8:30 PM", "08:30+02:00", "08:30Z", "noon"],
    INTEGER: ["830", "45", "2359", "2500"],
  };
  const pairs = ["DATE", "TIMESTAMP", "VARCHAR"].flatMap((date) => Object.keys(CLOCKS).map((clock) => [date, clock]));

  test.each(pairs)("a date as %s with a time of day as %s", async (dateType, clockType) => {
    const dates = listOf(["2015-01-15", "2016-02-29", "NULL", "1969-12-31"], dateType);
    const select = `${dates} AS d, ${listOf(CLOCKS[clockType as keyof typeof CLOCKS], clockType)} AS c`;
    const { rows } = await bothWays(select, { time: "d", clock: "c" }, { timezone: "Europe/Berlin" });
    expect(rows).toHaveLength(2);
  });
});

describe("numbers", () => {
  test.each(["TINYINT", "SMALLINT", "INTEGER", "BIGINT", "FLOAT", "DOUBLE", "DECIMAL(4, 1)", "VARCHAR"])(
    "%s",
    async (type) => {
      const found = await bothWays(`${listOf(["-74", "NULL", "0", "127"], type)} AS w`, { weight: "w" });
      expect(found).toMatchObject({ rows: [[-74], [0], [127]], skipped: { missingWeight: 1 } });
    },
  );

  test("unsigned integers keep their top bit", async () => {
    const { rows } = await bothWays("4294967295::UINTEGER AS x, 18446744073709551615::UBIGINT AS y", {
      lon: "x",
      lat: "y",
    });
    expect(rows).toEqual([[2 ** 32 - 1, 2 ** 64]]);
  });

  test.each([
    [9, 6],
    [18, 0],
    [18, 15],
    [25, 15],
    [30, 22],
    [38, 18],
    [38, 30],
  ])("DECIMAL(%i, %i) gives the double nearest to its digits", async (precision, scale) => {
    const digits = fc.stringMatching(new RegExp(`^-?\\d{${precision - scale}}\\.\\d{${scale}}0$`));
    const ties = precision - scale > 16 ? ["9007199254740993", "-9007199254740995"] : [];
    const texts = [...fc.sample(digits, { numRuns: 1500, seed: 1 }), ...ties];
    const small = texts.map((text) => text.replace(/\d+(?=\d\d\.)/, ""));
    const list = listOf([...texts, ...small], `DECIMAL(${precision}, ${scale})`);
    expect((await bothWays(`${list} AS w`, { weight: "w" })).rows).toHaveLength(2 * texts.length);
  });

  test("a FLOAT is widened exactly, and printed briefly", async () => {
    const table = await tableOf(await copy("float.parquet", "SELECT 40.71::FLOAT AS w"), { weight: "w" });
    expect((await scanAll(table)).rows).toEqual([[Math.fround(40.71)]]);
    expect((await scanAll(table, { records: true })).rows).toEqual([["40.71"]]);
  });

  test("NaN is missing and an infinity malformed", async () => {
    const file = await copy("nan.parquet", `SELECT ${listOf(["nan", "-inf", "1", "inf"], "DOUBLE")} AS x, 1 AS y`);
    expect(await scanAll(await tableOf(file, { lon: "x", lat: "y" }))).toMatchObject({
      rows: [[1, 1]],
      skipped: { missingLocation: 1, malformed: 2 },
      badRows: ['2: x is "-Infinity", which is not a number', '4: x is "Infinity", which is not a number'],
    });
  });

  test("decimal commas apply to text", async () => {
    const select = `${listOf(["-73,98", "+1e1"], "VARCHAR")} AS x, 40.5::DOUBLE AS y`;
    const { rows } = await bothWays(select, { lon: "x", lat: "y" }, { decimalComma: true });
    expect(rows.flat()).toEqual([-73.98, 40.5, 10, 40.5]);
  });
});

test("a malformed value counts before a missing one, and the place before the time", async () => {
  const x = listOf(["NULL", "NULL", "1", "abc", "1", "1"], "VARCHAR");
  const t = listOf(["soon", "NULL", "\\N", "later", "2015-01-01", "2015-01-01"], "VARCHAR");
  const w = listOf(["1", "NULL", "NULL", "1", "NULL", "2"], "INTEGER");
  const found = await bothWays(`${x} AS x, 2 AS y, ${t} AS t, ${w} AS w`, {
    lon: "x",
    lat: "y",
    time: "t",
    weight: "w",
  });
  expect(found.skipped).toEqual({ malformed: 2, missingLocation: 1, missingTime: 1, missingWeight: 1 });
});

test.each([
  ["INTEGER", ["7", "NULL", "264"], [7, 264]],
  ["DOUBLE", ["7", "nan", "264"], [7, 264]],
  ["VARCHAR", ["NA", "1.0", "MN17", "NULL", " Mitte "], [1, "MN17", "Mitte"]],
])("zone ids as %s", async (type, ids, expected) => {
  expect((await bothWays(`${listOf(ids, type)} AS z`, { zone: "z" })).rows.flat()).toEqual(expected);
});

describe("geometries", () => {
  const SHAPES = ["POINT(-73.98 40.75)", "POINT EMPTY", "NULL", "LINESTRING(0 0, 1 2)", "POINT Z (1 2 3)"];

  test("points as text", async () => {
    const points = listOf(["POINT(-73.98 40.75)", "(40.75, -73.98)", "", "here"], "VARCHAR");
    const { rows } = await bothWays(`${points} AS p`, { point: "p" }, { pointOrder: "latlon" });
    expect(rows.flat()).toEqual([-73.98, 40.75, -73.98, 40.75]);
  });

  test.each(["V1", "V2"])("GeoParquet %s gives its points, and names other shapes", async (version) => {
    const query = `SELECT 1 AS id, ${listOf(SHAPES, "GEOMETRY")} AS g`;
    const file = await copy(`geo${version}.parquet`, query, `GEOPARQUET_VERSION '${version}'`);
    expect((await sampleOf(file)).geometry).toEqual({ index: 1, crs: undefined, others: {} });
    const { rows, skipped, badRows } = await scanAll(await tableOf(file, { point: "g" }));
    expect(rows.flat()).toEqual([-73.98, 40.75, 1, 2]);
    expect(skipped).toEqual({ missingLocation: 2, malformed: 1 });
    expect(badRows).toEqual(['4: g is "LINESTRING(0 0, 1 2)", which is not a point']);
  });

  test("unmarked bytes may be a point, as PostGIS writes one with its SRID", async () => {
    const file = await copy("ewkb.parquet", "SELECT unhex('0101000020E6100000000000000000F03F0000000000000040') AS g");
    expect((await sampleOf(file)).rows).toEqual([["POINT(1 2)"]]);
    expect((await scanAll(await tableOf(file, { point: "g" }))).rows).toEqual([[1, 2]]);
  });
});

test("a record has every column as text", async () => {
  const columns = {
    "1.5::DOUBLE": "1.5",
    "NULL::INTEGER": "",
    true: "true",
    "'Zürich'": "Zürich",
    "9007199254740993": "9007199254740993",
    "-0.05::DECIMAL(30, 3)": "-0.050",
    "DATE '2016-02-29'": "2016-02-29",
    "TIME '08:30:00'": "08:30:00",
    "TIMESTAMP '2015-01-10 20:00:00'": "2015-01-10 20:00:00",
    "TIMESTAMP_NS '1969-12-31 23:59:59.000000120'": "1969-12-31 23:59:59.00000012",
    "TIMESTAMPTZ '2015-01-10 20:00:00.5+01'": "2015-01-10 19:00:00.5Z",
    "UUID '00112233-4455-6677-8899-aabbccddeeff'": "00112233-4455-6677-8899-aabbccddeeff",
    "unhex('00ff')": "00ff",
    "{a: 7}": "7",
    "[1, NULL, 3]::BIGINT[]": "[1,null,3]",
    "MAP {'k': [{v: 'w'}]}": '{"k":[{"v":"w"}]}',
    "[{n: 1, tags: ['a']}]": '[{"n":1,"tags":["a"]}]',
  };
  const select = Object.keys(columns).map((value, index) => `${value} AS c${index}`);
  const table = await tableOf(await copy("record.parquet", `SELECT ${select}`), { weight: "c0" });
  expect(table.names).toContain("c13.a");
  expect((await scanAll(table, { records: true })).rows).toEqual([Object.values(columns)]);
});
