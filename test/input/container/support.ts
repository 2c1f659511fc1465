import fs from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { expect } from "vitest";
import type { Source } from "../../../lib/input/codecs/container.ts";
import { entriesOf, readWhole, unwrap } from "../../../lib/input/codecs/unpack.ts";
import { fileStore } from "../../../lib/store/files.ts";
import type { Store } from "../../../lib/store/store.ts";

export function fixture(name: string): Buffer {
  return fs.readFileSync(path.join(import.meta.dirname, "../../fixtures/packing", name));
}

export const EVENTS = gunzipSync(fixture("events.csv.gz"));
/** The header and the first 40 rows, as the archives hold them. */
export const FEW = `${EVENTS.toString().split("\n", 41).join("\n")}\n`;

let objects = 0;

/** Some bytes as the one object of a store, which counts how many of them are fetched. */
export function stored(bytes: Uint8Array): { store: Store; source: Source; fetched: { bytes: number } } {
  const fetched = { bytes: 0 };
  function take(start: number, end: number): Uint8Array {
    const part = bytes.subarray(start, end);
    fetched.bytes += part.length;
    return part;
  }
  const store: Store = {
    ...fileStore,
    read: async (_, start, end) => new Uint8Array(take(start, end)),
    open(_, start) {
      let at = start;
      async function read(into: Uint8Array): Promise<number> {
        const part = take(at, at + into.length);
        into.set(part);
        at += part.length;
        return part.length;
      }
      return { read, async close() {} };
    },
  };
  const object = { location: `/object-${objects++}`, size: bytes.length, version: "1" };
  return { store, source: { name: "input", object, container: { kind: "plain" } }, fetched };
}

/** Each file within some bytes, at any depth, by its name. */
export async function filesIn(bytes: Uint8Array): Promise<Record<string, string>> {
  const { store, source: whole } = stored(bytes);
  const files: Record<string, string> = {};
  async function visit(packed: Source): Promise<void> {
    const content = await unwrap(store, packed);
    if (!content.archive) files[packed.name] = String(await readWhole(store, content.source, 2 ** 24));
    else for (const entry of await entriesOf(store, content)) await visit(await entry.open());
  }
  await visit(whole);
  return files;
}

export function tarHeader(name: string, size: number | Uint8Array, type = "0"): Buffer {
  const header = Buffer.alloc(512);
  header.write(name);
  header.set(typeof size === "number" ? Buffer.from(size.toString(8).padStart(11, "0")) : size, 124);
  header.write(`        ${type}`, 148);
  header.write("ustar\x0000", 257);
  header.write(
    `${header
      .reduce((sum, byte) => sum + byte, 0)
      .toString(8)
      .padStart(6, "0")}\0`,
    148,
  );
  return header;
}

export function tarData(content: string | Uint8Array): Buffer {
  const data = Buffer.from(content);
  return Buffer.concat([data, Buffer.alloc(-data.length & 511)]);
}

export const TAR_END = Buffer.alloc(1024);

export function tarOf(members: Record<string, string | Uint8Array>): Buffer {
  const parts = Object.entries(members).flatMap(([name, data]) => [
    tarHeader(name, Buffer.byteLength(data)),
    tarData(data),
  ]);
  return Buffer.concat([...parts, TAR_END]);
}

/** A zstd frame of raw blocks, which is as long as its content. */
export function rawZstd(content: Uint8Array): Buffer {
  const parts: Uint8Array[] = [Buffer.from("28b52ffd0038", "hex")];
  for (let start = 0; start < content.length; start += 2 ** 17) {
    const block = content.subarray(start, start + 2 ** 17);
    const header = Buffer.alloc(3);
    header.writeUIntLE(8 * block.length + Number(start + block.length === content.length), 0, 3);
    parts.push(header, block);
  }
  return Buffer.concat(parts);
}

export function times(count: number, bytes: Uint8Array): Buffer {
  return Buffer.concat(Array(count).fill(bytes));
}

export function refused(words: RegExp): object {
  return { name: "InputError", message: expect.stringMatching(words) };
}
