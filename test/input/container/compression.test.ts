import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../lib/errors.ts";
import type { Chunks } from "../../../lib/input/codecs/chunks.ts";
import { decode } from "../../../lib/input/codecs/decoders/decode.ts";
import { decodeOnThread } from "../../../lib/input/codecs/decoders/thread.ts";
import type { Codec } from "../../../lib/input/codecs/decoders/wasm.ts";
import { EVENTS, filesIn, fixture, rawZstd, refused, times } from "./support.ts";

const RUNS = { seed: 1, numRuns: 60 };
const TEXT = EVENTS.toString();
/** Each is one stream with a checksum. */
const SAMPLES: [Codec, string][] = [
  ["zstd", "events.csv.zst"],
  ["bzip2", "blocks.csv.bz2"],
  ["xz", "blocks.csv.xz"],
];

async function* inChunks(bytes: Uint8Array, length: number): Chunks {
  for (let start = 0; start < bytes.length; start += length) yield bytes.subarray(start, start + length);
}

async function joined(chunks: Chunks): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts);
}

test.each([
  ...SAMPLES.map(([, name]) => name),
  "streams.csv.zst",
  "streams.csv.bz2",
  "streams.csv.xz",
  "long-28.csv.zst",
  "long-31.csv.zst",
  "crc32.csv.xz",
])("%s is known by its bytes, and unpacked", async (name) => {
  expect((await filesIn(fixture(name))).input === TEXT).toBe(true);
});

test("zstd's skippable frames are passed over, first, between and last", async () => {
  const [skippable, frame] = [Buffer.from("5e2a4d1803000000616263", "hex"), fixture("events.csv.zst")];
  const { input } = await filesIn(Buffer.concat([skippable, frame, skippable, frame, skippable]));
  expect(input === TEXT + TEXT).toBe(true);
});

test.each([
  ["sha256.csv.xz", /xz filter or check.*xz -d/],
  ["dictionary.csv.xz", /larger dictionary.*xz -d/],
])("%s is refused for what it needs", async (name, message) => {
  await expect(filesIn(fixture(name))).rejects.toMatchObject(refused(message));
});

test("so is a zstd frame whose window is all of its gigabyte", async () => {
  const frame = Buffer.from("28b52ffda000000040000010", "hex");
  await expect(filesIn(frame)).rejects.toMatchObject(refused(/window of more than 256 MiB.*--long/));
});

describe.each(SAMPLES)("%s", (kind, name) => {
  const packed = fixture(name);
  const unpack = (bytes: Uint8Array, length = 2 ** 16) => joined(decode(inChunks(bytes, length), { kind, name }));

  test("gives the same however its input is divided, with zeros between streams and after them", async () => {
    const padded = Buffer.concat([packed, Buffer.alloc(8), packed, Buffer.alloc(512)]);
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 3000 }), async (length) => {
      expect((await unpack(padded, length)).equals(times(2, EVENTS))).toBe(true);
    });
    await fc.assert(property, { ...RUNS, numRuns: 10, examples: [[1]] });
  });

  test("is named as cut short, wherever it was", async () => {
    const property = fc.asyncProperty(fc.integer({ min: 1, max: packed.length - 1 }), async (length) => {
      await expect(unpack(packed.subarray(0, length))).rejects.toMatchObject(refused(/cut short/));
    });
    await fc.assert(property, RUNS);
  });

  test("with any bit changed is refused, or gives its content all the same", async () => {
    const property = fc.asyncProperty(fc.nat(8 * packed.length - 1), async (bit) => {
      const damaged = Buffer.from(packed);
      damaged[bit >> 3] ^= 1 << (bit & 7);
      const outcome = await unpack(damaged).catch((error) => error);
      expect(outcome instanceof InputError || EVENTS.equals(outcome)).toBe(true);
    });
    await fc.assert(property, { ...RUNS, numRuns: 150 });
  });

  test("is damaged if a page follows it", async () => {
    const bytes = Buffer.concat([packed, Buffer.from("<html><body>Not found</body></html>")]);
    await expect(unpack(bytes)).rejects.toMatchObject(refused(/is damaged.*other data follows/));
  });

  test("gives the same on a thread, and the same refusal", async () => {
    const aside = (bytes: Uint8Array) => joined(decodeOnThread(inChunks(bytes, 1000), { kind, name }));
    expect((await aside(times(50, packed))).equals(times(50, EVENTS))).toBe(true);
    await expect(aside(packed.subarray(0, -1))).rejects.toMatchObject(refused(/cut short/));
  });
});

test("bzip2 that lacks a whole block is damaged, though each of the others is sound", async () => {
  const bits = [...fixture("blocks.csv.bz2")].map((byte) => byte.toString(2).padStart(8, "0")).join("");
  const mark = (0x314159265359).toString(2).padStart(48, "0");
  const [header, , ...others] = bits.split(mark);
  const bytes = ([header, ...others].join(mark).match(/.{1,8}/g) ?? []).map((byte) =>
    Number.parseInt(byte.padEnd(8, "0"), 2),
  );
  await expect(filesIn(Uint8Array.from(bytes))).rejects.toMatchObject(refused(/checksum is wrong/));
});

describe("a decoder's thread", () => {
  const frame = rawZstd(Buffer.alloc(2 ** 20, "abc"));
  const ZSTD = { kind: "zstd", name: "input" } as const;

  test("stays little ahead of its reader, and ends with it", async () => {
    const threads = () => (process.report.getReport() as { workers: unknown[] }).workers.length;
    let given = 0;
    async function* endless(): Chunks {
      for (; ; given++) yield frame;
    }
    const chunks = decodeOnThread(endless(), ZSTD);
    let taken = 0;
    while (taken < 30 * 2 ** 20) {
      taken += (await chunks.next()).value.length;
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    expect([given < 45, threads()]).toEqual([true, 1]);
    await chunks.return(undefined);
    expect(threads()).toBe(0);
  });

  test("passes on a failure of the store", async () => {
    const failure = new Error("The connection broke.");
    async function* failing(): Chunks {
      yield frame;
      throw failure;
    }
    await expect(joined(decodeOnThread(failing(), ZSTD))).rejects.toBe(failure);
  });
});
