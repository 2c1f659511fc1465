import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { gistar, scratchFolder } from "../../support/run.ts";
import { lines, read, refusal, repeated } from "./read.ts";
import { zipOf } from "./zip-writer.ts";

const { write } = scratchFolder();

const TABLE = lines(
  "time,lon,lat,fare,note",
  repeated(5000, (row) => `2015-01-15,-73.${9000 + row},40.758,${row},ok`),
);
const PARQUET = fs.readFileSync(path.join(import.meta.dirname, "../../fixtures/forms/parquet.parquet"));
const bytes = (text: string) => Buffer.from(text, "latin1");
const half = (whole: Uint8Array) => whole.subarray(0, whole.length >> 1);
const noise = Buffer.concat(repeated(40, String).map((seed) => createHash("sha512").update(seed).digest()));

test.each<[string, string | Uint8Array, RegExp]>([
  ["an empty file", "", /is empty/],
  ["blank lines", "\ufeff\r\n \n,,\n", /is empty/],
  ["an empty gzip", gzipSync(""), /is empty/],
  ["half a gzip", half(gzipSync(TABLE)), /gzip file that was cut short/],
  ["half a zip", half(zipOf({ "a.csv": TABLE })), /zip archive that was cut short/],
  ["half a Parquet file", half(PARQUET), /Parquet.*cut short/],
  ["a download that was never filled in", TABLE + "\0".repeat(5000), /ends in zero bytes.*cut short/],
  ["polygons", 'name,geometry\nPark,"POLYGON ((1 1, 2 1, 2 2, 1 1))"\n', /has polygons \(geometry\).*--zones/],
  ["zeros", Buffer.alloc(5000), /zero bytes/],
  ["noise", noise, /binary data/],
  ["a page", "\n<!DOCTYPE html>\n<html><head><title>404 Not Found</title>", /HTML page \("404 Not Found"\)/],
  ["a gzipped page", gzipSync("<html><body>Sign in</body></html>"), /HTML page/],
  [
    "S3's error",
    '<?xml version="1.0"?>\n<Error><Message>Access Denied</Message></Error>',
    /XML error message \("Access Denied"\)/,
  ],
  ["an API's error", '{\n "error" : true,\n "message" : "Not found"\n}', /JSON error message \("Not found"\)/],
  ["a bare error", "404: Not Found", /one column, and begins "404: Not Found"/],
  ["JSON of something else", '[{"id": 1, "name": "a"}]', /has no columns that look like coordinates/],
  ["GeoJSON with no feature", '{"type":"FeatureCollection","features":[]}', /is empty/],
  ["a track", '<?xml version="1.0"?><gpx version="1.1">', /GPX/],
  [
    "a Git LFS pointer",
    "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n",
    /Git LFS pointer.*git lfs pull/,
  ],
  [
    "part of a workbook",
    zipOf({ "[Content_Types].xml": "<Types/>", "xl/workbook.xml": "<workbook/>" }),
    /a workbook that lacks its part/,
  ],
  ["an old workbook", bytes("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0"), /Excel workbook/],
  ["bzip2", bytes("BZh91AY&SY\x01\x02"), /bzip2/],
  ["xz", bytes("\xfd7zXZ\0\0\x04"), /xz file that was cut short/],
  ["zstd", bytes("\x28\xb5\x2f\xfd\x24\x05"), /zstd file that was cut short/],
  ["7-Zip", bytes("7z\xbc\xaf\x27\x1c\0\x04"), /7-Zip/],
  ["a gzipped tar", gzipSync(`${"a.csv".padEnd(257, "\0")}ustar\x0000`), /tar archive/],
  ["a PDF", "%PDF-1.7\n", /PDF/],
  ["UTF-32", bytes("\xff\xfe\0\0x\0\0\0"), /UTF-32/],
  ["columns set apart by spaces", "time lon lat\n2015-01-15 1.5 2.5\n", /one column.*commas, semicolons, tabs or \|/],
  ["lines in quotes", '"time,lon,lat"\n"2015-01-15,1.5,2.5"\n', /wrapped in quotes/],
  ["an OpenDocument spreadsheet", zipOf({ "content.xml": "<a/>" }), /OpenDocument.*\.xlsx/],
  ["a zip of a shapefile's other files", zipOf({ "a.shx": "", "a.dbf": "" }), /holds no table, only a\.shx and a\.dbf/],
  ["an empty zip", zipOf({}), /holds no table/],
  ["a zip with a password", zipOf({ "a.csv": TABLE }, { flags: 1 }), /a\.csv is encrypted/],
  ["Windows' zip of a large file", zipOf({ "a.csv": TABLE }, { method: 9 }), /Deflate64/],
  [
    "a zip with a table that has lost its latitudes",
    zipOf({ "a.csv": TABLE, "b.csv": "time,lon\n2015-01-15,1.5\n" }),
    /b\.csv has no coordinate to go with lon/,
  ],
])("%s, saved as .csv, is named for what it is", async (_, content, message) => {
  expect(await refusal(write("download.csv", content))).toMatch(message);
});

test.each(["PARENT_ID", "<id>", "[id]", "BZh9"])("a header that begins with %s is still a header", async (name) => {
  expect((await read(write("odd.csv", `${name},time,lon,lat\n1,2015-01-15,1.5,2.5\n`))).events).toHaveLength(1);
});

describe("a CSV that was cut short", () => {
  test("in a needed field loses that row, and says so", async () => {
    const { skipped, warnings } = await read(write("cut.csv", `${TABLE}2015-01-15,-73.985,40.7`));
    expect([skipped, warnings]).toEqual([{ malformed: 1 }, [expect.stringMatching(/cut short/)]]);
  });

  test("after the needed fields keeps that row, and says so too", async () => {
    const { events, warnings } = await read(write("cut.csv", `${TABLE}2015-01-15,-73.985,40.758,1`));
    expect([events.length, warnings]).toEqual([5001, [expect.stringMatching(/cut short/)]]);
  });
});

test("among several inputs, an empty one is passed over with a warning", async () => {
  const files = [write("a.csv", ""), write("b.csv", "time,lon,lat\n"), write("c.csv", TABLE)];
  const { events, warnings } = await read(files);
  expect([events.length, warnings]).toEqual([5000, [expect.stringMatching(/empty: .*a\.csv/)]]);
});

test("notes are passed over beside a table, and refused alone", async () => {
  const about = "About the data\n\nTrips of January, by day.\nUse it, share it.\n";
  const { events, warnings } = await read(write("trips.zip", zipOf({ "about.txt": about, "trips.txt": TABLE })));
  expect([events.length, warnings]).toEqual([5000, [expect.stringMatching(/Passed over .*about\.txt/)]]);
  expect(await refusal(write("about.txt", about))).toMatch(/about\.txt/);
});

test("rows far longer than the first sample are still read", async () => {
  const long = repeated(6, () => `2015-01-15,1.5,2.5,"${"1,2;3\n".repeat(30_000)}"`);
  const { events, skipped } = await read(write("long-rows.csv", lines("time,lon,lat,note", long)));
  expect([events.length, skipped]).toEqual([6, {}]);
});

describe("what is beyond the limits is refused in little memory", () => {
  const probe = write("peak.cjs", 'process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS));');
  const gzipOf = (byte: string, gigabytes: number, start = "") =>
    Buffer.concat([gzipSync(start), ...Array(gigabytes * 100).fill(gzipSync(Buffer.alloc(1e7, byte)))]);
  /** Sparse, so that it takes no room: a gigabyte with no line break after what is written. */
  function gigabyteAfter(text: string) {
    const file = write("long.csv", text.padEnd(2 ** 25, "7"));
    fs.truncateSync(file, 1e9);
    fs.appendFileSync(file, "7".repeat(2 ** 16));
    return file;
  }
  const wide = (cell: (index: number) => string) => repeated(100_000, cell).join();

  test.each<[string, () => string, RegExp]>([
    ["a line of 1 GB", () => gigabyteAfter(""), /row longer than 8 MiB/],
    ["one below a header", () => gigabyteAfter('time,lon,lat\n"'), /row longer than 8 MiB/],
    ["one below many rows", () => gigabyteAfter(TABLE), /row longer than 8 MiB/],
    [
      "100,000 columns",
      () =>
        write(
          "wide.csv",
          lines(
            wide((at) => `c${at}`),
            repeated(20, () => wide(String)),
          ),
        ),
      /10,000 columns/,
    ],
    ["a gzip of 10 GB of zeros", () => write("zeros.gz", gzipOf("\0", 10)), /zero bytes/],
    ["of zeros below a header", () => write("zeros.gz", gzipOf("\0", 10, "time,lon,lat\n")), /binary data/],
    ["of the digit", () => write("zeros.gz", gzipOf("0", 10)), /row longer than 8 MiB/],
    ["of commas", () => write("commas.gz", gzipOf(",", 10)), /row longer than 8 MiB/],
    ["of line breaks", () => write("breaks.gz", gzipOf("\n", 10)), /blank lines/],
  ])("%s", async (_, make, message) => {
    const { code, stderr } = await gistar(["hotspots", make()], { env: { NODE_OPTIONS: `--require "${probe}"` } });
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(Number(/peak (\d+)/.exec(stderr)?.[1]) * 1024).toBeLessThan(512e6);
  });
});
