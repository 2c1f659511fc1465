/** The kernel's Snappy and Zstandard against the reference decoders, on what DuckDB compresses and on damage to that. */
import fc from "fast-check";
import { decompressLz4Raw } from "hyparquet-compressors";
import { snappyUncompress } from "hysnappy";
import { describe, expect, test } from "vitest";
import { readingOf, roomOnHeap } from "../../../lib/input/formats/parquet/chunk-bytes.ts";
import { decompressorOf } from "../../../lib/input/formats/parquet/codecs.ts";
import { readFooter } from "../../../lib/input/formats/parquet/footer.ts";
import { PageKernel } from "../../../lib/input/formats/parquet/kernel.ts";
import { OVERRUN_BYTES } from "../../../lib/input/formats/parquet/kernel-layout.ts";
import { storedPages } from "../../../lib/input/formats/parquet/pages.ts";
import { fileStore } from "../../../lib/store/files.ts";
import type { StoredObject } from "../../../lib/store/store.ts";
import { scratchFolder } from "../../support/run.ts";
import { writerIn } from "./support.ts";

const copy = writerIn(scratchFolder().folder);
const kernel = new PageKernel();
const GUARD = new Uint8Array(4096).fill(0xa5);

/** Noise, runs, near and far repeats, few letters and many. */
const COLUMNS = [
  "hash(i)",
  "7::BIGINT",
  "i",
  "1704067200000000 + (i // 300 * 3600 + hash(i) % 3600) * 1000000",
  "(hash(i) % 50000 / 1e3)::FLOAT::DOUBLE",
  "hash(i % 9000)",
  "(hash(i) % 4)::INTEGER",
  "md5(i::VARCHAR)",
  "repeat('abc'[1 + i % 3:], (hash(i) % 40)::INTEGER)",
  "if(i % 2000 = 0, repeat(md5(i::VARCHAR), 300), '')",
];

async function pagesOf(options: string, rows: number) {
  const query = `SELECT ${COLUMNS.map((column, at) => `${column} AS c${at}`)} FROM range(${rows}) t(i)`;
  const name = await copy(`${options}-${rows}.parquet`, query, `${options}, DICTIONARY_SIZE_LIMIT 0`);
  const file = { store: fileStore, object: (await fileStore.stat(name)) as StoredObject, name };
  const { fields, groups } = await readFooter(file);
  const pages = [];
  for (const { leaves } of fields) {
    for await (const page of storedPages(
      readingOf(file, groups, { bytes: 2 ** 16, count: 1 }),
      leaves[0],
      roomOnHeap(),
    )) {
      await page.fetch();
      pages.push({ stored: page.bytes().slice(), length: page.header.fullBytes });
    }
  }
  expect(pages.length).toBeGreaterThanOrEqual(COLUMNS.length);
  return pages;
}

describe.each([
  ["uncompressSnappy", ["COMPRESSION snappy"], async () => snappyUncompress],
  [
    "uncompressZstd",
    [-5, 1, 3, 9, 16].map((level) => `COMPRESSION zstd, COMPRESSION_LEVEL ${level}`),
    () => decompressorOf("ZSTD", ""),
  ],
] as const)("%s", (pass, forms, loadReference) => {
  /** Undefined if it is refused. It must leave what lies around its room alone. */
  function uncompress(stored: Uint8Array, length: number) {
    const from = kernel.put("stored", stored);
    const to = kernel.room("page", length + OVERRUN_BYTES + 2 * GUARD.length) + GUARD.length;
    const guards = [to - GUARD.length, to + length + OVERRUN_BYTES];
    for (const at of guards) kernel.bytes.set(GUARD, at);
    const isSound = kernel.passes[pass](from, from + stored.length, to, length);
    expect(guards.map((at) => Buffer.compare(kernel.view(at, GUARD.length), GUARD))).toEqual([0, 0]);
    return isSound ? Buffer.from(kernel.view(to, length)) : undefined;
  }

  test.each(forms)("takes every page with %s", async (options) => {
    const reference = await loadReference();
    for (const rows of [1, 30, 700, 40_000]) {
      for (const { stored, length } of await pagesOf(options, rows)) {
        expect(uncompress(stored, length)?.equals(reference(stored, length)), `${rows} rows`).toBe(true);
        expect([uncompress(stored, length + 1), uncompress(stored, length - 1)]).toEqual([undefined, undefined]);
        expect(uncompress(stored.subarray(0, -1), length)).toBeUndefined();
      }
    }
  });

  test("refuses a damaged page, or gives what the reference does", async () => {
    const reference = await loadReference();
    const pages = [...(await pagesOf(forms[0], 300)), ...(await pagesOf(forms[forms.length >> 1], 2000))];
    // Most of what steers a decoder lies at a page's start.
    const places = fc.oneof(fc.nat(), fc.nat(60));
    const changes = fc.tuple(
      fc.constantFrom(...pages),
      fc.array(fc.tuple(places, fc.nat(255)), { minLength: 1, maxLength: 3 }),
    );
    let [refused, agreed] = [0, 0];
    const numRuns = 3000 * Number(process.env.GISTAR_FUZZ ?? 1);
    for (const [{ stored, length }, bytes] of fc.sample(changes, { numRuns, seed: 1 })) {
      const damaged = stored.slice();
      for (const [place, byte] of bytes) damaged[place % damaged.length] = byte;
      const ours = uncompress(damaged, length);
      if (ours) {
        // Only the reference minds a frame's claim to a window, which a whole page has no need of.
        const theirs = reference(damaged, length);
        expect(theirs.length === 0 || ours.equals(theirs)).toBe(true);
        agreed += Number(theirs.length > 0);
      } else refused++;
    }
    expect(Math.min(refused, agreed)).toBeGreaterThan(300);
  });
});

test("LZ4 is read in Hadoop's frames and bare, and a block that is cut short is refused", async () => {
  const [framed, bare] = await Promise.all([decompressorOf("LZ4", ""), decompressorOf("LZ4_RAW", "")]);
  for (const { stored, length } of await pagesOf("COMPRESSION lz4_raw", 300)) {
    const expected = Buffer.from(decompressLz4Raw(stored, length));
    const lengths = Buffer.from(Uint32Array.of(length, stored.length).buffer).swap32();
    const twice = framed(Buffer.concat([lengths, stored, lengths, stored]), 2 * length);
    expect(
      [bare(stored, length), framed(stored, length), twice.subarray(length)].map((each) => expected.equals(each)),
    ).toEqual([true, true, true]);
    expect(() => bare(stored.subarray(0, -1), length)).toThrow(/cut short/);
  }
});
