import { createCipheriv } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../lib/errors.ts";
import { scanPiece } from "../../../lib/events/scan.ts";
import { fill } from "../../../lib/input/codecs/chunks.ts";
import { describePacking } from "../../../lib/input/codecs/container.ts";
import { asObject, entriesOf, headOf, openContent, unwrap } from "../../../lib/input/codecs/unpack.ts";
import { detectTables } from "../../../lib/input/detect.ts";
import { formatOf } from "../../../lib/input/formats/index.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { indexes } from "../../../lib/util/numbers.ts";
import { analyse } from "../../support/in-process.ts";
import { scratchFolder } from "../../support/run.ts";
import { read } from "../detect/read.ts";
import { zipOf } from "../detect/zip-writer.ts";
import { EVENTS, FEW, filesIn, fixture, refused, stored, TAR_END, tarData, tarHeader, tarOf } from "./support.ts";

const { write } = scratchFolder();
const RUNS = { seed: 1, numRuns: 100 };
const LONG = `data/${"a-long-name-".repeat(7)}/Zürich-of-the-second-month.csv.gz`;
const FILES = { "input/data/README.md": "About the data\n", "input/data/a.csv": FEW, [`input/${LONG}`]: FEW };
const PARQUET = fs.readFileSync(path.join(import.meta.dirname, "../../fixtures/forms/parquet.parquet"));

/** Seeded, and of no use to a compressor. */
function noise(length: number, seed = 0): Buffer {
  return createCipheriv("aes-128-ctr", Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(length));
}

async function membersOf(bytes: Uint8Array) {
  const { store, source, fetched } = stored(bytes);
  const entries = await entriesOf(store, await unwrap(store, source));
  return { store, fetched, members: await Promise.all(entries.map((entry) => entry.open())) };
}

describe("tar", () => {
  test.each(["gnu.tar", "pax.tar", "ustar.tar", "gnu.tar.gz", "gnu.tar.zst", "gnu.tar.bz2", "gnu.tar.xz"])(
    "%s gives its files by their whole names, and no link or pipe",
    async (name) => expect(await filesIn(fixture(name))).toEqual(FILES),
  );

  test("in its oldest form, and joined to another", async () => {
    const joined = Buffer.concat([fixture("v7.tar"), tarOf({ b: "2" })]);
    expect(await filesIn(joined)).toEqual({ "input/data/a.csv": FEW, "input/b": "2" });
  });

  test("takes a size in binary, or from a pax record", async () => {
    const binary = [tarHeader("a", Buffer.from("800000000000000000000003", "hex")), tarData("abc")];
    const pax = [tarHeader("x", 9, "x"), tarData("9 size=2\n"), tarHeader("b", 0), tarData("de")];
    expect(await filesIn(Buffer.concat([...binary, ...pax, TAR_END]))).toEqual({ "input/a": "abc", "input/b": "de" });
  });

  test.each(["sparse-gnu.tar", "sparse-pax.tar"])("%s is listed, and its sparse file refused", async (name) => {
    const { store, source } = stored(fixture(name));
    const [holes, few] = await entriesOf(store, await unwrap(store, source));
    await expect(holes.open()).rejects.toMatchObject(refused(/holes\.csv is stored as a sparse file/));
    expect(String(await headOf(store, await few.open()))).toBe(FEW);
  });

  test.each<[string, Uint8Array[], RegExp]>([
    ["a size that is no number", [tarHeader("a", Buffer.from("many"))], /impossible size/],
    ["a name of a gigabyte", [tarHeader("a", 2 ** 30, "L")], /impossible size/],
    ["a size beyond its end", [tarHeader("a", 2 ** 30)], /cut short/],
    ["a pax record of no length", [tarHeader("a", 9, "x"), tarData("0 path=a\n")], /pax header/],
    ["a header that was never written", [tarOf({ a: "1" }), tarData(FEW)], /no sound header/],
    ["endless headers", Array(100_001).fill(tarHeader("a", 0)), /more than 100,000 files/],
  ])("with %s is refused", async (_, parts, message) => {
    await expect(filesIn(Buffer.concat([...parts, TAR_END]))).rejects.toMatchObject(refused(message));
  });

  test.each([false, true])("that was cut anywhere before its end is named so, in gzip: %s", async (isPacked) => {
    const whole = fixture("pax.tar");
    const lengths = fc.oneof(
      fc.integer({ min: 512, max: whole.length - 1024 }),
      fc.integer({ min: 1, max: whole.length / 512 - 2 }).map((blocks) => 512 * blocks),
    );
    const property = fc.asyncProperty(lengths, async (length) => {
      const cut = whole.subarray(0, length);
      await expect(filesIn(isPacked ? gzipSync(cut) : cut)).rejects.toMatchObject(refused(/tar archive.*cut short/));
    });
    await fc.assert(property, RUNS);
  });

  test.each(["pax.tar", "gnu.tar.zst", "stored.zip"])(
    "%s with any byte changed loses no file in silence",
    async (name) => {
      const whole = fixture(name);
      const count = Object.keys(await filesIn(whole)).length;
      const property = fc.asyncProperty(
        fc.integer({ min: 8, max: whole.length - 23 }),
        fc.nat(255),
        async (at, byte) => {
          const outcome = await filesIn(Buffer.from(whole).fill(byte, at, at + 1)).catch((error) => error);
          if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
          else expect(Object.keys(outcome)).toHaveLength(count);
        },
      );
      await fc.assert(property, RUNS);
    },
  );

  test("a name that climbs out of its folder is only a name", async () => {
    const { tables, events } = await read(write("climbing.tar", tarOf({ "../../up.csv": FEW })));
    expect([tables[0].name, events.length]).toEqual([expect.stringMatching(/climbing\.tar\/\.\.\/\.\.\/up\.csv$/), 40]);
  });
});

describe("packing within packing", () => {
  test("is opened whichever lies in which", async () => {
    expect(Object.keys(await filesIn(fixture("stored.zip")))).toHaveLength(5);
    const inner = zipOf({ "a.csv": FEW, "b.zst": fixture("events.csv.zst") });
    for (const outer of [zipOf({ in: inner }), tarOf({ in: inner }), gzipSync(tarOf({ in: gzipSync(inner) }))]) {
      expect(await filesIn(outer)).toEqual({ "input/in/a.csv": FEW, "input/in/b.zst": String(EVENTS) });
    }
  });

  test("is described from the inside out", async () => {
    const { store, members } = await membersOf(fixture("gnu.tar.xz"));
    const { source } = await unwrap(store, members.find(({ name }) => name.endsWith(".gz")) ?? members[0]);
    expect(describePacking(source.container)).toBe(" in gzip in tar in xz");
  });

  test("ends at five deep", async () => {
    const nested = (depth: number): Uint8Array =>
      depth === 0 ? Buffer.from(FEW) : depth % 2 ? gzipSync(nested(depth - 1)) : zipOf({ a: nested(depth - 1) });
    expect(Object.values(await filesIn(nested(5)))).toEqual([FEW]);
    await expect(filesIn(nested(6))).rejects.toMatchObject(refused(/packed more than 5 times/));
  });

  test.each([
    ["gzip", gzipSync(PARQUET)],
    ["zip", zipOf({ "a.parquet": PARQUET })],
    ["tar", tarOf({ "README.md": "About", "a.parquet": PARQUET, LICENSE: "MIT" })],
    ["tar in gzip", gzipSync(tarOf({ "a.parquet": PARQUET }))],
  ])("Parquet in %s gives its own rows", async (kind, bytes) => {
    const plain = await analyse(write("plain", PARQUET), { analysis: "hotspots" });
    const packed = await analyse(write(`in ${kind}`, bytes), { analysis: "hotspots", splitSize: 2000 });
    expect([packed.rows, packed.summary.inputs[0].format]).toEqual([plain.rows, `Parquet in ${kind}`]);
  });

  test("what must be held whole has a limit, which a zip's directory shows to be passed", async () => {
    const { store, source } = stored(Buffer.alloc(100));
    const container = { kind: "zip", start: 0, end: 100, deflated: true, size: 2 ** 30, crc32: 0 } as const;
    await expect(asObject(store, { ...source, container })).rejects.toMatchObject(refused(/more than 512 MiB/));
  });
});

describe("a plain tar", () => {
  test("is listed, and a member read, without the members before it", async () => {
    const { store, members, fetched } = await membersOf(tarOf({ a: noise(4e6), b: noise(4e6), c: FEW }));
    expect(String(await headOf(store, members[2]))).toBe(FEW);
    expect(fetched.bytes).toBeLessThan(5e5);
  });

  test("has its text split among mappers, each row counted once", async () => {
    const file = write("split.tar", tarOf({ "a.csv": FEW, "b.csv": EVENTS.subarray(0, -1), "c.csv": FEW }));
    const { tables } = await read(file);
    expect(await formatOf(tables[1]).cut(fileStore, tables[1], 50_000)).toHaveLength(5);
    const { summary } = await analyse(file, { analysis: "range", rect: "10,50,11,51", count: true, splitSize: 50_000 });
    expect([summary.count, summary.skipped]).toEqual([7080, {}]);
  });
});

describe("a compressed tar of many members is unpacked only a few times", () => {
  test("to detect and scan them, though each must be searched for the order of its dates", async () => {
    const notes = indexes(1500).map((row) => noise(75, row).toString("base64"));
    const table = `time,lon,lat,note\n${notes.map((note, row) => `${row < 1499 ? 1 : 13}/2/2020,10.5,50.5,${note}\n`).join("")}`;
    const packed = gzipSync(tarOf(Object.fromEntries(indexes(200).map((at) => [`${at}.csv`, table]))), { level: 1 });
    const { store, source, fetched } = stored(packed);
    const tables = await detectTables(store, [{ ...source.object, name: "many" }], {
      needs: { place: "coordinates", degrees: true, time: true, records: false },
      settings: { event: "pickup", timezone: "UTC" },
    });
    expect(fetched.bytes / packed.length).toBeLessThan(12);

    fetched.bytes = 0;
    let [rows, told] = [0, 0];
    const consumer = { add() {}, progress: (bytes: number) => (told += bytes) };
    for (const each of tables) {
      const [piece] = await formatOf(each).cut(store, each, 2 ** 20);
      rows += (await scanPiece({ store, table: each, piece, records: false, consumer })).rowsRead;
    }
    expect([rows, fetched.bytes <= packed.length]).toEqual([300_000, true]);
    expect(told / packed.length).toBeCloseTo(1, 1);
  });

  test("to read them two at a time, in step", async () => {
    const contents = indexes(60).map((seed) => noise(400_000, seed));
    const packed = gzipSync(tarOf(Object.fromEntries(contents.entries())), { level: 1 });
    const { store, members, fetched } = await membersOf(packed);
    const [part, end] = [Buffer.alloc(200_000), Buffer.alloc(1)];
    for (let pair = 0; pair < 60; pair += 2) {
      const streams = [pair + 1, pair].map((at) => ({ at, stream: openContent(store, members[at]) }));
      for (const start of [0, 200_000]) {
        for (const { at, stream } of streams) {
          await fill(stream, part);
          expect(part.equals(contents[at].subarray(start, start + 200_000))).toBe(true);
        }
      }
      for (const { stream } of streams) {
        expect(await stream.read(end)).toBe(0);
        await stream.close();
      }
    }
    expect(fetched.bytes / packed.length).toBeLessThan(3.5);
  });
});
