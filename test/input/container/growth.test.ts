import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { openContent, unwrap } from "../../../lib/input/codecs/unpack.ts";
import { indexes } from "../../../lib/util/numbers.ts";
import { gistar, scratchFolder } from "../../support/run.ts";
import { zipOf } from "../detect/zip-writer.ts";
import { FEW, filesIn, fixture, refused, stored, tarHeader, tarOf, times } from "./support.ts";

const { write } = scratchFolder();
const ROWS = Buffer.alloc(16e6, "2020-03-01 08:00:00,10.5,50.5,a\n");
const BREAKS = gzipSync(Buffer.alloc(16e6, "\r\n"), { level: 1 });
const [RATIO, REPEATS] = [/more than 1,100 times its size/, /64 MiB of one byte or two/];

async function lengthOf(bytes: Uint8Array): Promise<number> {
  const { store, source } = stored(bytes);
  const stream = openContent(store, (await unwrap(store, source)).source);
  const buffer = Buffer.alloc(2 ** 22);
  let total = 0;
  for (let length = await stream.read(buffer); length > 0; length = await stream.read(buffer)) total += length;
  return total;
}

describe("gigabytes below sound rows are refused in little memory", () => {
  const probe = write("peak.cjs", 'process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS));');
  const below = (first: string, rest: string) => Buffer.concat([fixture(first), times(200, fixture(rest))]);
  const gzipBelow = (row: string) => Buffer.concat([gzipSync(FEW), times(200, gzipSync(Buffer.alloc(12e6, row)))]);

  test.each<[string, () => Uint8Array, RegExp]>([
    ["line breaks in zstd", () => below("events.csv.zst", "breaks.zst"), REPEATS],
    ["in bzip2", () => below("blocks.csv.bz2", "breaks.bz2"), REPEATS],
    ["in xz", () => below("blocks.csv.xz", "breaks.xz"), REPEATS],
    ["in gzip", () => Buffer.concat([fixture("events.csv.gz"), times(200, BREAKS)]), REPEATS],
    ["a member of a tar", () => Buffer.concat([gzipSync(tarHeader("a.csv", 32e8)), times(200, BREAKS)]), REPEATS],
    ["malformed rows of one letter", () => gzipBelow("a\n"), REPEATS],
    ["short malformed rows in gzip twice", () => gzipSync(gzipBelow(",,,,x\n")), RATIO],
    ["one row in zstd", () => times(200, fixture("rows.zst")), RATIO],
    ["in bzip2", () => times(200, fixture("rows.bz2")), RATIO],
    ["in xz", () => times(200, fixture("rows.xz")), RATIO],
    ["in gzip twice", () => gzipSync(times(200, gzipSync(ROWS))), RATIO],
  ])("%s", async (_, make, message) => {
    const { code, stderr } = await gistar(["hotspots", write("endless", make())], {
      env: { NODE_OPTIONS: `--require "${probe}"` },
    });
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(Number(/peak (\d+)/.exec(stderr)?.[1]) * 1024).toBeLessThan(512e6);
  });
});

test("the shortest rows, packed as tightly as gzip can, are read to their end", async () => {
  expect(await lengthOf(times(15, gzipSync(Buffer.alloc(16e6, "1,2\n"), { level: 9 })))).toBe(240e6);
});

test("so is one row over and over in zstd, while it is within what is free", async () => {
  expect(await lengthOf(times(8, fixture("rows.zst")))).toBe(128e6);
});

test("repeats that stay within the limits come out as they went in", async () => {
  const text =
    ["abc", "de", "f", `${"g".repeat(999)}\n`].map((row) => row.repeat(3e6 / row.length) + FEW).join("") +
    "hi\n".repeat(1e6);
  expect((await filesIn(gzipSync(text))).input === text).toBe(true);
});

test("a zip's member is given up as soon as it is longer than its directory says", async () => {
  const zip = zipOf({ "a.csv": ROWS });
  zip.writeUInt32LE(1000, zip.lastIndexOf("PK\x01\x02") + 24);
  await expect(filesIn(zip)).rejects.toMatchObject(refused(/is damaged.*longer than the archive says/));
});

test("many small members share what is free", async () => {
  const tar = tarOf(Object.fromEntries(indexes(100).map((at) => [at, fixture("rows.zst")])));
  await expect(filesIn(tar)).rejects.toMatchObject(refused(RATIO));
});

test("zips of many zips are refused before their files are read", async () => {
  const many = (content: Uint8Array) => zipOf(Object.fromEntries(indexes(100).map((at) => [at, content])));
  await expect(filesIn(many(many(many(ROWS.subarray(0, 3200)))))).rejects.toMatchObject(refused(RATIO));
});
