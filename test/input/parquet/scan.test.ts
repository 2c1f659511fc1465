import fs from "node:fs";
import fc from "fast-check";
import { parquetReadObjects } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { beforeAll, describe, expect, test } from "vitest";
import { InputError } from "../../../lib/errors.ts";
import { scanPiece } from "../../../lib/events/scan.ts";
import { formatOf } from "../../../lib/input/formats/index.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { sum } from "../../../lib/util/numbers.ts";
import { describeWithRealData, realFile } from "../../support/real-data.ts";
import { scratchFolder } from "../../support/run.ts";
import { fixture, PYARROW_FORMS, sampleOf, scanAll, sql, tableOf, watchedStore, writerIn } from "./support.ts";

const { folder, write } = scratchFolder();
const copy = writerIn(folder);

const ROLES = { lon: "lon", lat: "lat", time: "time", weight: "riders" };
const POINT_ROLES = { point: "at", time: "time", weight: "riders" };

/** Dictionaries of several widths and plain values; nulls scattered and in a run longer than a row group. */
const trips = (rows: number) => `
  SELECT TIMESTAMP '2015-01-01' + INTERVAL (hash(i) % 2678400) SECOND AS time,
    CASE WHEN i % 97 > 0 THEN -74 + hash(i, 1) % 300 / 1e4 END AS lon,
    CASE WHEN i NOT BETWEEN 2000 AND 7000 THEN 40 + hash(i, 2) % 1e9 / 1e9 END AS lat,
    (i // 50 % 6)::INTEGER AS riders, md5(i::VARCHAR) || md5((-i)::VARCHAR) AS note
  FROM range(${rows}) AS rows(i)`;

describe("written by DuckDB", () => {
  let expected: Awaited<ReturnType<typeof scanAll>>;
  beforeAll(async () => {
    expected = await scanAll(await tableOf(await copy("trips.csv", trips(20_000)), ROLES));
  });

  test.each([
    ...["snappy", "gzip", "zstd", "lz4_raw", "uncompressed"].map((codec) => `COMPRESSION ${codec}`),
    "PARQUET_VERSION v2",
    "ROW_GROUP_SIZE 2048",
  ])("%s gives the CSV's rows, in one piece or many", async (option) => {
    const options = option.startsWith("ROW") ? option : `${option}, ROW_GROUP_SIZE 10240`;
    const table = await tableOf(await copy(`${option}.parquet`, trips(20_000), options), ROLES);
    for (const splitSize of [1, 300_000, 2 ** 30]) {
      expect(JSON.stringify(await scanAll(table, { splitSize }))).toBe(JSON.stringify(expected));
    }
  });

  test("pieces are runs of row groups that tile the file, and progress adds up to it", async () => {
    const table = await tableOf(await copy("groups.parquet", trips(20_000), "ROW_GROUP_SIZE 2048"), ROLES);
    expect(await formatOf(table).cut(fileStore, table, 1)).toHaveLength(10);
    const pieces = await formatOf(table).cut(fileStore, table, Math.ceil(table.object.size / 3));
    expect(pieces).toHaveLength(3);
    const told: number[] = [];
    let ended = 0;
    for (const piece of pieces) {
      const consumer = { add() {}, progress: (bytes: number) => void told.push(bytes) };
      const report = await scanPiece({ store: fileStore, table, piece, records: false, consumer });
      expect(report.began).toBe(ended);
      ended = report.ended;
    }
    expect([ended, sum(told)]).toEqual([table.object.size, table.object.size]);
  });

  test("only the needed columns are fetched, and a large one in windows", async () => {
    const query = "SELECT i::DOUBLE AS w, hash(i) AS other FROM range(1200000) AS rows(i)";
    const file = await copy("large.parquet", query, "ROW_GROUP_SIZE 2000000, COMPRESSION uncompressed");
    const [[bytes]] = await sql(`SELECT total_compressed_size FROM parquet_metadata('${file}') WHERE column_id = 0`);
    const table = await tableOf(file, { weight: "w" });
    const { store, reads, bytesRead } = watchedStore();
    const sums: number[] = [];
    await scanPiece({
      store,
      table,
      piece: { start: 0, end: table.object.size, exact: true },
      records: false,
      consumer: { add: ({ weight, length }) => void sums.push(sum(weight.subarray(0, length))), progress() {} },
    });
    expect(sum(sums)).toBe((1_200_000 * 1_199_999) / 2);
    expect(bytesRead()).toBe(Number(bytes));
    expect(Math.max(...reads.map(({ start, end }) => end - start))).toBeLessThan(Number(bytes) / 2);
  });

  test("a sample of large row groups looks at one, unless a column is empty there", async () => {
    const query = (late: string) => `SELECT hash(i) AS a, hash(-i) AS b, ${late} AS late FROM range(400000) AS rows(i)`;
    const full = await copy("full.parquet", query("1"), "ROW_GROUP_SIZE 100000");
    const { store, bytesRead } = watchedStore();
    expect(await sampleOf(full, store)).toMatchObject({ names: ["a", "b", "late"], rowCount: 400_000 });
    expect(bytesRead()).toBeLessThan(fs.statSync(full).size / 3);
    const late = await copy("late.parquet", query("CASE WHEN i > 250000 THEN 1 END"), "ROW_GROUP_SIZE 100000");
    expect((await sampleOf(late)).rows.map((row) => row[2])).toContain("1");
  });

  test("a sample of small row groups takes a request for the footer and one for each of three groups", async () => {
    const { store, reads } = watchedStore();
    const { rows } = await sampleOf(await copy("small.parquet", trips(10_240), "ROW_GROUP_SIZE 2048"), store);
    expect([reads.length, rows.length]).toEqual([4, 600]);
  });

  test("a file of no rows has columns and gives nothing", async () => {
    const table = await tableOf(await copy("empty.parquet", trips(0)), ROLES);
    expect(await scanAll(table, { splitSize: 1 })).toEqual({ rows: [], rowsRead: 0, skipped: {}, badRows: [] });
  });

  test("lists stay with their rows across batches and row groups", async () => {
    const query = "SELECT nullif(i % 1000, 7) AS w, range(i % 4) AS list FROM range(50000) AS rows(i)";
    const table = await tableOf(await copy("lists.parquet", query, "ROW_GROUP_SIZE 20480"), { weight: "w" });
    const { rows } = await scanAll(table, { records: true });
    expect(rows).toHaveLength(49_950);
    expect(rows.filter(([w, list]) => list !== JSON.stringify([0, 1, 2].slice(0, Number(w) % 4)))).toEqual([]);
  });
});

const rolesOf = (name: string) => (name.startsWith("geo-") ? POINT_ROLES : ROLES);

describe("written by PyArrow", () => {
  test.each(PYARROW_FORMS)("%s gives the CSV's rows, in one piece or many", async (name) => {
    const expected = await scanAll(await tableOf(fixture("trips.csv"), ROLES));
    const table = await tableOf(fixture(name), rolesOf(name));
    expect(await scanAll(table)).toEqual(expected);
    expect(await scanAll(table, { splitSize: 1 })).toEqual(expected);
  });

  test("INT96 is an instant", async () => {
    const inTokyo = async (name: string) =>
      (await scanAll(await tableOf(fixture(name), { time: "time" }, { timezone: "Asia/Tokyo" }))).rows.flat();
    expect(await inTokyo("int96.parquet")).toEqual((await inTokyo("trips.csv")).map((time) => +time + 9 * 3_600_000));
  });

  test.each(["lists.parquet", "lists-v2.parquet"])("%s keeps lists whole across pages", async (name) => {
    const { rows } = await scanAll(await tableOf(fixture(name), { weight: "lat" }), { records: true });
    const stops = await sql(`SELECT coalesce(replace(stops::VARCHAR, ' ', ''), '') FROM '${fixture(name)}'`);
    expect(rows.map(([list]) => list)).toEqual(stops.flat());
  });

  test("a sample has kinds, text and the geometry", async () => {
    const sample = await sampleOf(fixture("geo-native.parquet"));
    const [time, lon, lat, riders] = fs.readFileSync(fixture("trips.csv"), "utf8").split("\n")[1].split(",");
    expect(sample).toMatchObject({ kinds: ["timestamp", "point", "number"], geometry: { index: 1 }, rowCount: 150 });
    expect(sample.rows[0]).toEqual([`${time}Z`, `POINT(${lon} ${lat})`, riders]);
    expect((await sampleOf(fixture("projected.parquet"))).geometry).toMatchObject({
      index: 1,
      crs: expect.stringContaining("2263"),
    });
  });
});

describe("a file that is not whole", () => {
  const sound = fs.readFileSync(fixture("checksums.parquet"));
  let count = 0;
  const read = async (bytes: Uint8Array) => scanAll(await tableOf(write(`bad${count++}.parquet`, bytes), ROLES));

  test.each([
    ["cut short: its footer is missing", sound.subarray(0, 4)],
    ["cut short: its footer is missing", sound.subarray(0, -1)],
    ["is encrypted", Buffer.concat([sound.subarray(0, -4), Buffer.from("PARE")])],
    ["its footer is longer than the file", Buffer.from(sound).fill(0x7f, sound.length - 8, sound.length - 4)],
    ["a column lies outside the file", Buffer.concat([sound.subarray(0, 100), sound.subarray(4000)])],
    ["a page's header is unreadable", Buffer.from(sound).fill(0, 4, 200)],
    ["a page fails its checksum", Buffer.from(sound).fill(1, 100, 101)],
  ])("is named: %s", async (words, bytes) => {
    await expect(read(bytes)).rejects.toMatchObject({ name: "InputError", problem: expect.stringContaining(words) });
  });

  test("any changed byte gives rows or an InputError", async () => {
    const change = fc.tuple(fc.constantFrom(...PYARROW_FORMS), fc.nat(), fc.nat(255));
    let refused = 0;
    for (const [name, place, byte] of fc.sample(change, { numRuns: 400, seed: 1 })) {
      const bytes = fs.readFileSync(fixture(name));
      bytes[place % bytes.length] = byte;
      try {
        const file = write(`changed${count++}.parquet`, bytes);
        const { names } = await sampleOf(file);
        await scanAll(await tableOf(file, { time: names[0], weight: names[names.length - 1] }), { records: true });
      } catch (error) {
        expect(error, `${name} with ${byte} at ${place % bytes.length}`).toBeInstanceOf(InputError);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(50);
  });
});

describeWithRealData("the TLC's green taxis of January 2021", () => {
  test("give the values that hyparquet's own decoding does", async () => {
    const file = realFile("tlc/green_tripdata_2021-01.parquet");
    const roles = { zone: "PULocationID", time: "lpep_pickup_datetime", weight: "passenger_count" };
    const columns = Object.values(roles);
    const objects = await parquetReadObjects({
      file: new Uint8Array(fs.readFileSync(file)).buffer,
      columns,
      compressors,
    });
    const expected = objects
      .filter((row) => row.passenger_count !== null)
      .map((row) => columns.map((c) => Number(row[c])));
    const { rows, rowsRead, skipped } = await scanAll(await tableOf(file, roles));
    expect(JSON.stringify(rows)).toBe(JSON.stringify(expected));
    expect([rowsRead, skipped]).toEqual([76_518, { missingWeight: 76_518 - expected.length }]);
  });
});
