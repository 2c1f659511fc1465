import fs from "node:fs";
import fc from "fast-check";
import loadSqlite from "sql.js";
import { expect, test } from "vitest";
import { geopackageReader, rowsFromQueries } from "../../../lib/input/formats/geopackage/reader.ts";
import { cellText } from "../../../lib/input/formats/records/reader.ts";
import { fileStore as store } from "../../../lib/store/files.ts";
import { scratchFolder } from "../../support/run.ts";
import { read } from "./read.ts";

const { write } = scratchFolder();
const { Database } = await loadSqlite();
let files = 0;

function database(sql: string) {
  const made = new Database();
  made.exec(sql);
  const file = write(`${files++}.sqlite`, made.export());
  made.close();
  return file;
}

const anyValue = fc.oneof(
  fc.constantFrom("NULL", "0", "1", "''"),
  fc
    .tuple(fc.bigInt({ min: -(2n ** 63n) + 1n, max: 2n ** 63n - 1n }), fc.nat(63))
    .map(([value, shift]) => `${value >> BigInt(shift)}`),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => (value + 0).toExponential()),
  fc.nat(3000).map((length) => `'${"aé漢".repeat(length)}'`),
  fc.nat(600).map((length) => `x'${"0aff".repeat(length)}'`),
);

test("a table's pages give the rows that SQLite gives, in any number of pieces", async () => {
  const anyTable = fc.record({
    pageBytes: fc.constantFrom(512, 1024, 4096, 65536),
    key: fc.constantFrom("INTEGER PRIMARY KEY", "INT PRIMARY KEY", "INTEGER PRIMARY KEY DESC", "TEXT"),
    scale: fc.constantFrom(1n, 1000n, 2n ** 54n + 1n),
    rows: fc.array(fc.tuple(anyValue, anyValue), { maxLength: 250, size: "max" }),
    wanted: fc.subarray([0, 1, 2, 3]),
    pieces: fc.integer({ min: 1, max: 9 }),
  });
  const property = fc.asyncProperty(anyTable, async ({ pageBytes, key, scale, rows, wanted, pieces }) => {
    const inserts = rows.map(
      ([a, b], row) => `INSERT INTO t VALUES (${a}, ${BigInt(((row * 37) % 251) - 50) * scale}, ${b});`,
    );
    const file = database(`PRAGMA page_size = ${pageBytes}; CREATE TABLE t (a, id ${key}, b REAL); ${inserts.join("")}
      DELETE FROM t WHERE id % 7 = 3; ALTER TABLE t ADD later; UPDATE t SET later = 'x' WHERE id % 2 = 0`);
    const source = { name: file, object: await store.stat(file), container: { kind: "plain" }, part: "t" };
    const { layout, names } = await geopackageReader.open(store, source);
    expect(layout.tree).toBeDefined();
    async function all(rowsOf, count) {
      const found = [];
      const cut = (index) => Math.floor((source.object.size * index) / count);
      for (let index = 0; index < count; index++) {
        const piece = { start: cut(index), end: cut(index + 1) };
        for await (const batch of rowsOf({ store, source, layout, names, wanted, piece, progress() {} }))
          found.push(...batch);
      }
      // A whole number in a column of reals is stored as an integer, which keeps the digits of its double.
      return found.map((cells) =>
        wanted.map((index) =>
          index === 2 && /^-?\d+$/.test(cells[2]) ? `${Number(cells[2])}` : cellText(cells[index]),
        ),
      );
    }
    expect(await all(geopackageReader.rows, pieces)).toEqual(await all(rowsFromQueries, 1));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

const FILL = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4500)
  INSERT INTO t (id, lon) SELECT i, 10.5 FROM n`;

test.each([
  ["defaults", `CREATE TABLE t (id, lon); ${FILL}; ALTER TABLE t ADD lat DEFAULT 50.25`],
  ["a formula", `CREATE TABLE t (id, lat AS (lon + 39.75), lon); ${FILL}`],
  ["no row ids", `CREATE TABLE t (lon, lat, id PRIMARY KEY) WITHOUT ROWID; ${FILL}; UPDATE t SET lat = 50.25`],
  ["UTF-16", `PRAGMA encoding = 'UTF-16'; CREATE TABLE t (id, lon, lat); ${FILL}; UPDATE t SET lat = '50.25'`],
])("a table with %s is read", async (_, sql) => {
  const { events, records } = await read(database(sql), { time: false });
  expect(events).toEqual(Array(4500).fill([10.5, 50.25]));
  expect(new Set(records.map(({ id }) => id)).size).toBe(4500);
});

test("a page that a table names twice is refused, though each piece meets it once", async () => {
  const bytes = fs.readFileSync(database(`CREATE TABLE t (id, lon, lat); ${FILL}; UPDATE t SET lat = 50.25`));
  const root = 4096;
  const firstChild = bytes.readUInt32BE(root + bytes.readUInt16BE(root + 12));
  bytes.writeUInt32BE(firstChild, root + 8);
  const reading = read(write("twice.sqlite", bytes), { time: false, splitSize: 20_000 });
  await expect(reading).rejects.toThrow(/pages do not fit together/);
});

test("a file of 5 GB is read, with its tables listed far apart", async () => {
  const filler = (name) => `CREATE TABLE gpkg_${name} AS SELECT zeroblob(3000000) AS ${"a".repeat(3000)}`;
  const file = database(`${["a", "b", "c"].map(filler).join(";")}; CREATE TABLE t (id, lon, lat); ${FILL};
    UPDATE t SET lat = 50.25; ${filler("d")}`);
  fs.truncateSync(file, 5e9);
  expect((await read(file, { time: false })).events).toEqual(Array(4500).fill([10.5, 50.25]));
});

test("SQLite gives every row of a table that lies in many blocks", async () => {
  const file = database(`CREATE TABLE t (id, lon, note); ${FILL}; ALTER TABLE t ADD lat DEFAULT 50.25;
    UPDATE t SET note = printf('%.*c', IIF(id % 500 = 0, 900000, 1), 'x')`);
  const { records } = await read(file, { time: false });
  expect(records.map(({ id, note }) => [id, note === "x".repeat(note.length) && note.length])).toEqual(
    Array.from({ length: 4500 }, (_, row) => [`${row + 1}`, (row + 1) % 500 === 0 ? 900000 : 1]),
  );
});

test("a view is never run", async () => {
  const endless =
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT i AS lon, i AS lat FROM n WHERE i > 1";
  await expect(read(database(`CREATE VIEW v AS ${endless}`))).rejects.toThrow(/no table of rows.*views/);
});
