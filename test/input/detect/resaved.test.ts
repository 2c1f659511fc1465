import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { DuckDBInstance } from "@duckdb/node-api";
import { beforeAll, expect, test } from "vitest";
import { analyse } from "../../support/in-process.ts";
import { gistar, scratchFolder } from "../../support/run.ts";
import { zipOf } from "./zip-writer.ts";

const { folder, write } = scratchFolder();

const NOTES = ["plain", "Café, 5th Ave", 'the "Ritz"', "two\nlines", "a;b|c", undefined];

/** Made-up trips. One has no place, and many lie on the edge of a cell. */
const TRIPS = Array.from({ length: 40 }, (_, row) => ({
  time: new Date(Date.UTC(2016, 1, 1, 0, row * 1037)),
  lon: row === 7 ? undefined : (-740_000 + ((row * row * 37) % 9) * 50) / 10_000,
  lat: row === 7 ? undefined : (407_300 + ((row * 53) % 7) * 75) / 10_000,
  note: NOTES[row % NOTES.length],
  fare: 4 + (row % 9) / 4,
}));

const quote = (text: string) => `"${text.replaceAll('"', '""')}"`;
const two = (number: number) => String(number).padStart(2, "0");
const iso = (time: Date) => time.toISOString().slice(0, 19).replace("T", " ");
const clock = (time: Date) => `${time.getUTCHours()}:${two(time.getUTCMinutes())}`;
const clock12 = (time: Date) =>
  `${time.getUTCHours() % 12 || 12}:${two(time.getUTCMinutes())}:00 ${time.getUTCHours() < 12 ? "AM" : "PM"}`;
const monthFirst = (time: Date) => `${time.getUTCMonth() + 1}/${time.getUTCDate()}/2016`;
const dayFirst = (time: Date, mark: string) => [two(time.getUTCDate()), two(time.getUTCMonth() + 1), 2016].join(mark);
const comma = (number: number) => String(number).replace(".", ",");

const CLEAN = {
  separator: ",",
  newline: "\n",
  missing: "",
  header: true,
  time: iso,
  number: (value: number) => String(value),
  text: (value: string, separator: string) => (/["\n]/.test(value) || value.includes(separator) ? quote(value) : value),
  /** A leading column of row numbers. */
  index: undefined as ((row: number) => string) | undefined,
};

function saved(style: Partial<typeof CLEAN> = {}, trips = TRIPS) {
  const { separator, newline, missing, header, time, number, text, index } = { ...CLEAN, ...style };
  const cell = (value: Date | number | string | undefined) => {
    if (value === undefined) return missing;
    return value instanceof Date ? time(value) : typeof value === "number" ? number(value) : text(value, separator);
  };
  const names = [...(index ? [""] : []), "pickup_datetime", "pickup_longitude", "pickup_latitude", "note", "fare"];
  const rows = trips.map((trip, row) => [...(index ? [index(row)] : []), ...Object.values(trip).map(cell)]);
  return [...(header ? [names.map(cell)] : []), ...rows].map((row) => row.join(separator) + newline).join("");
}

const EXCEL = { newline: "\r\n", time: (time: Date) => `${monthFirst(time)} ${clock(time)}` };
const GERMAN = {
  ...EXCEL,
  separator: ";",
  number: comma,
  time: (time: Date) => `${dayFirst(time, ".")} ${clock(time)}`,
};
const R = { missing: "NA", text: quote, index: (row: number) => quote(String(row + 1)) };
const SPARK = {
  time: (time: Date) => `${new Date(+time + 3_600_000).toISOString().slice(0, -1)}+01:00`,
  text: (value: string) => (/[",\n]/.test(value) ? `"${value.replaceAll('"', '\\"')}"` : value),
};
const fieldOf = (pair: (lon: string, lat: string) => string) =>
  saved({ separator: "|" })
    .replace("pickup_longitude|pickup_latitude", "pickup")
    .replace(/\|(-7[\d.]+)\|([\d.]+)\|/g, (_, lon, lat) => `|${pair(lon, lat)}|`)
    .replace("|||", "||");

function sparkFolder() {
  for (const name of ["_SUCCESS", "._SUCCESS.crc", ".part-00000-c000.csv.crc"]) write(`spark/${name}`, "");
  write("spark/part-00000-c000.csv", saved(SPARK, []));
  write("spark/part-00001-c000.csv", saved(SPARK, TRIPS.slice(0, 25)));
  write("spark/part-00002-c000.csv.gz", gzipSync(saved(SPARK, TRIPS.slice(25))));
  return `${folder}/spark`;
}

const clean = write("clean.csv", saved());
const OPTIONS = { analysis: "hotspots", step: "6h", weight: "fare", top: 100 };
let expected: Awaited<ReturnType<typeof analyse>>;

beforeAll(async () => {
  expected = await analyse(clean, OPTIONS);
  expect([expected.rows.length, expected.summary.rowsUsed]).toEqual([100, 39]);
});

async function expectClean(file: string, options = {}) {
  for (const splitSize of [undefined, 61]) {
    const { rows, summary } = await analyse(file, { ...OPTIONS, ...options, splitSize });
    expect(rows).toEqual(expected.rows);
    expect(summary.skipped).toEqual(expected.summary.skipped);
  }
}

test.each<[string, string | Uint8Array, object?]>([
  ["Excel's CSV", Buffer.from(saved(EXCEL), "latin1")],
  ["Excel's CSV UTF-8, with a title", `\ufeffTrips,,,,\r\n,,,,\r\n${saved(EXCEL)},,,,\r\n`],
  ["Excel's Unicode text", Buffer.from(`\ufeff${saved({ ...EXCEL, separator: "\t" })}`, "utf16le")],
  ["Excel's Macintosh CSV", saved({ newline: "\r", time: (time) => `${monthFirst(time)} ${clock12(time)}` }).trimEnd()],
  ["Excel in Britain", saved({ ...EXCEL, time: (time) => `${dayFirst(time, "/")} ${clock(time)}` })],
  ["Excel in Germany", Buffer.from(`sep=;\r\n${saved(GERMAN)}`, "latin1")],
  ["pandas' to_csv", saved({ index: String, number: (value) => (value % 1 ? String(value) : value.toFixed(1)) })],
  ["pandas with a zone", saved({ time: (time) => `${iso(time)}+00:00`, missing: "NaN" })],
  ["pandas with no header", saved({ header: false }), { weight: 5 }],
  ["pandas appending", saved({}, TRIPS.slice(0, 20)) + saved({}, TRIPS.slice(20))],
  ["pandas to a zip", zipOf({ trips: saved({ index: String }) })],
  ["R's write.csv", saved(R)],
  ["R's write.csv2", saved({ ...R, separator: ";", number: comma })],
  ["R's write.table", saved({ ...R, separator: "\t" }).replace('""\t', "")],
  ["readr's write_csv", saved({ missing: "NA", time: (time) => `${iso(time).replace(" ", "T")}Z` })],
  ["a database's dump", saved({ separator: "\t", missing: "\\N", time: (time) => `${iso(time)}.000000 UTC` })],
  [
    "a logger",
    saved({ time: (time) => String(+time), number: (value) => value.toExponential().replace(/^\d/, "+$&") }),
  ],
  ["pairs", fieldOf((lon, lat) => `(${lon},${lat})`)],
  ["well-known text", fieldOf((lon, lat) => `POINT(${lon} ${lat})`)],
])("a sample saved in the manner of %s gives the clean file's result", (_, content, options) =>
  expectClean(write("saved", content), options),
);

test("so does a folder in the manner of Spark", () => expectClean(sparkFolder()));

test.each([
  "FORMAT csv",
  "FORMAT csv, DELIMITER '|', FORCE_QUOTE *, NULLSTR 'NULL', COMPRESSION gzip",
  "FORMAT csv, TIMESTAMPFORMAT '%d %B %Y %I:%M %p'",
  "FORMAT csv, TIMESTAMPFORMAT '%Y/%m/%d %H:%M:%S'",
  "FORMAT parquet, COMPRESSION snappy",
  "FORMAT parquet, COMPRESSION gzip",
  "FORMAT parquet, COMPRESSION zstd, PER_THREAD_OUTPUT",
])("so does what DuckDB writes with %s", async (options) => {
  const file = `${fs.mkdtempSync(`${folder}/duckdb`)}/trips`;
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`COPY (FROM '${clean}') TO '${file}' (${options})`);
  await expectClean(file);
});

test("the command prints the clean file's bytes, from a pipe too", async () => {
  const flags = ["--step", "6h", "--weight", "fare"];
  const [first, ...others] = await Promise.all([
    gistar(["hotspots", clean, ...flags]),
    gistar(["hotspots", write("german.csv", saved(GERMAN)), ...flags, "--split-size", "7"]),
    gistar(["hotspots", "-", ...flags], { input: zipOf({ "trips.csv": saved(EXCEL) }) }),
  ]);
  expect(first.stdout.split("\n")).toHaveLength(52);
  for (const { stdout } of others) expect(stdout).toBe(first.stdout);
});
