import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { faultFile } from "../../support/faults.ts";
import { analyse } from "../../support/in-process.ts";
import { scratchFolder } from "../../support/run.ts";
import { scanAll, tableOf, writerIn } from "./support.ts";

const copy = writerIn(scratchFolder().folder);
const RANGE = { analysis: "range", rect: "10,50,11,51" };

describe("integers", () => {
  test("an unsigned one keeps its top bit in deltas", async () => {
    const { rows } = await analyse(faultFile("uint32-delta.parquet"), RANGE);
    expect(rows.map((row) => row.at(-1))).toEqual(Array.from({ length: 60 }, (_, at) => String(3e9 + 7 * at)));
  });

  const TYPES = { TINYINT: 8n, SMALLINT: 16n, INTEGER: 32n, BIGINT: 64n };
  const forms = Object.entries(TYPES).flatMap(([type, bits]) =>
    ["V1", "V2"].flatMap((version) => [
      { type, version, min: -(2n ** (bits - 1n)), max: 2n ** (bits - 1n) - 1n },
      { type: `U${type}`, version, min: 0n, max: 2n ** bits - 1n },
    ]),
  );

  test.each(forms)("$type in a $version file is exact, alone and in a list", async ({ type, version, min, max }) => {
    const drawn = fc.sample(fc.bigInt({ min, max }), { numRuns: 2500, seed: 2 });
    const values = [max, min, max, ...drawn, ...drawn.toSorted((a, b) => Number(b - a))].map(String);
    const query = `SELECT n, [n] AS list FROM (SELECT unnest(string_split('${values}', ','))::${type} AS n)`;
    const file = await copy(`${type}-${version}.parquet`, query, `PARQUET_VERSION ${version}, DICTIONARY_SIZE_LIMIT 1`);
    const table = await tableOf(file, { weight: "n" });
    expect((await scanAll(table)).rows.flat()).toEqual(values.map(Number));
    const { rows } = await scanAll(table, { records: true });
    expect(rows.map(([n, list]) => `${n} ${String(list).replaceAll('"', "")}`)).toEqual(
      values.map((n) => `${n} [${n}]`),
    );
  });
});

describe("a structure that holds a list", () => {
  test("has its other members as columns", async () => {
    const flags = { ...RANGE, lon: "pickup.lon", lat: "pickup.lat" };
    const { rows, columns } = await analyse(faultFile("struct-with-list.parquet"), flags);
    expect([columns.slice(0, 2), rows.map((row) => row.slice(0, 2))]).toEqual([
      ["pickup.lon", "pickup.lat"],
      [["10.5", "50.5"]],
    ]);
  });

  test.each(["V1", "V2"])("at any depth, beside maps and nulls, in a %s file", async (version) => {
    const place = "CASE WHEN i <> 1 THEN {tags: CASE WHEN i <> 2 THEN range(i) END, lon: 10.5, lat: 50.5} END";
    const trip = `CASE WHEN i <> 4 THEN {stops: [{n: i}], place: ${place}, fees: MAP {'toll': i}, id: i} END`;
    const query = `SELECT 1 AS one, ${trip} AS trip FROM range(5) t(i)`;
    const file = await copy(`deep-${version}.parquet`, query, `PARQUET_VERSION ${version}`);
    const table = await tableOf(file, { weight: "one" });
    expect(`${table.names}`).toBe("one,trip.stops,trip.place.tags,trip.place.lon,trip.place.lat,trip.fees,trip.id");
    expect((await scanAll(table, { records: true })).rows).toEqual([
      ["1", '[{"n":0}]', "[]", "10.5", "50.5", '{"toll":0}', "0"],
      ["1", '[{"n":1}]', "", "", "", '{"toll":1}', "1"],
      ["1", '[{"n":2}]', "", "10.5", "50.5", '{"toll":2}', "2"],
      ["1", '[{"n":3}]', "[0,1,2]", "10.5", "50.5", '{"toll":3}', "3"],
      ["1", "", "", "", "", "", ""],
    ]);
    expect((await analyse(file, RANGE)).summary).toMatchObject({ count: 3, skipped: { missingLocation: 2 } });
  });
});
