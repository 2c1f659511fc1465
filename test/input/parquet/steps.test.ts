/** Times that a page's statistics place in one step are not read, and its zone ids are then only tallied. */
import fs from "node:fs";
import path from "node:path";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { KernelReader } from "../../../lib/input/formats/parquet/kernel-reader.ts";
import { analyse } from "../../support/in-process.ts";
import { scratchFolder } from "../../support/run.ts";
import { sql, watchedStore, writerIn } from "./support.ts";

const { folder, write } = scratchFolder();
const copy = writerIn(folder);
const PAGES = path.join(import.meta.dirname, "../../fixtures/encodings/zone-ids.parquet");

const features = [1, 2, 3, 4, 5].map((id) => ({
  type: "Feature",
  properties: { LocationID: id },
  geometry: {
    type: "Polygon",
    coordinates: [[0, 1, 3, 2, 0].map((corner) => [id + (corner & 1), 50 + (corner >> 1)])],
  },
}));
const zones = write("zones.geojson", JSON.stringify({ type: "FeatureCollection", features }));

afterEach(() => void vi.restoreAllMocks());

async function answerOf(file: string | string[], flags: object) {
  const { rows, summary } = await analyse(file, { analysis: "hotspots", top: "all", ...flags });
  const { rowsRead, skipped, period, mean, stdDev, warnings } = summary;
  return { rows, rowsRead, skipped, period, mean, stdDev, warnings };
}

describe("zone ids in pages with statistics", () => {
  let csv: string;
  beforeAll(async () => {
    csv = await copy("ids.csv", `FROM '${PAGES}'`);
  });

  test.each([
    [{}, true],
    [{ step: "1w" }, true],
    [{ bbox: "1.1,50,2.9,51" }, true],
    [{ start: "2024-01-02T07:00", end: "2024-01-03" }, true],
    [{ timezone: "Asia/Tokyo" }, true],
    [{ step: "20min" }, false],
    [{ hours: "7-9" }, false],
    [{ where: "PULocationID <> 3" }, false],
    [{ where: "pickup_time > '2024-01-02 12:00'" }, false],
    [{ cycle: "day", step: "6h" }, false],
  ])("give the CSV's answer with %o", async (flags, isTallied) => {
    const tally = vi.spyOn(KernelReader.prototype, "tally");
    expect(await answerOf(PAGES, { zones, ...flags })).toEqual(await answerOf(csv, { zones, ...flags }));
    expect(tally.mock.results.some(({ value }) => value > 0)).toBe(isTallied);
  });
});

describe("points in row groups with statistics", () => {
  const query = `SELECT TIMESTAMP '2024-03-09' + to_seconds(i * 9) AS time,
    -74 + hash(i) % 500 / 9973 AS lon, 40.7 + hash(i, 1) % 500 / 9973 AS lat FROM range(30000) t(i)`;

  test("a group that lies in one day has its times passed over", async () => {
    const file = await copy("days.parquet", query, "ROW_GROUP_SIZE 2048, COMPRESSION uncompressed");
    const expected = await answerOf(await copy("days.csv", query), {});
    const [[start, length]] = (await sql(
      `SELECT data_page_offset::INT, total_compressed_size::INT FROM parquet_metadata('${file}') WHERE row_group_id = 2 AND column_id = 0`,
    )) as number[][];
    const spoilt = write("spoilt.parquet", fs.readFileSync(file).fill(0x7f, start + length - 800, start + length));
    expect(await answerOf(spoilt, { workers: 1 })).toEqual(expected);
    expect((await answerOf(spoilt, { step: "1h" })).skipped).toEqual({ malformed: 100 });
  });

  test("instants are read when they are put on a zone's clocks", async () => {
    const instants = `SELECT * REPLACE ((time || '+00')::TIMESTAMPTZ AS time) FROM (${query})`;
    const flags = { timezone: "America/New_York" };
    const csv = await copy("instants.csv", `SELECT * REPLACE (time || 'Z' AS time) FROM (${query})`);
    expect(await answerOf(await copy("instants.parquet", instants, "ROW_GROUP_SIZE 2048"), flags)).toEqual(
      await answerOf(csv, flags),
    );
  });

  test("events in the order of time leave their patch behind, and count as shuffled ones do", async () => {
    const long = query.replace("30000", "120000").replace("i * 9", "i * 90");
    const [sorted, shuffled] = [
      await copy("sorted.parquet", long, "ROW_GROUP_SIZE 2048"),
      await copy("mixed.parquet", `${long} ORDER BY hash(i, 2)`),
    ];
    const flags = { step: "6h", workers: 1, top: 200 };
    expect(await answerOf(sorted, flags)).toEqual(await answerOf(shuffled, flags));
  });
});

describe("a series of files", () => {
  const month = (
    pickup: string,
    at: string,
  ) => `SELECT ${pickup} AS pickup_time, TIMESTAMP '2024-01-02' + to_minutes(i) AS dropoff_time,
    ${at}, hash(i) AS a, hash(i, 1) AS b, hash(i, 2) AS c, hash(i, 3) AS d FROM range(40000) t(i)`;
  const [time, place] = ["TIMESTAMP '2024-01-01' + to_minutes(i)", "-74 + i % 7 / 97 AS lon, 40.7 + i % 5 / 97 AS lat"];

  test("is sampled in the columns that the first one uses", async () => {
    const files = [await copy("one.parquet", month(time, place)), await copy("two.parquet", month(time, place))];
    const bytesFor = async (some: string[]) => {
      const { store, bytesRead } = watchedStore();
      await analyse(some, { analysis: "hotspots" }, { store });
      return bytesRead();
    };
    const alone = await bytesFor(files.slice(0, 1));
    expect((await bytesFor(files)) - alone).toBeLessThan(alone / 2);
  });

  test("a later file that differs is judged as if it were alone", async () => {
    const first = await copy("first.parquet", month(time, place));
    const projected = await copy("projected.parquet", month(time, "587000 + i AS lon, 4511000 + i AS lat"));
    await expect(answerOf([first, projected], {})).rejects.toThrow(/projected\.parquet/);
    const empty = await copy("empty.parquet", month("NULL::TIMESTAMP", place));
    for (const files of [
      [first, empty],
      [empty, first],
    ])
      expect((await answerOf(files, {})).skipped).toEqual({ missingTime: 40_000 });
  });
});
