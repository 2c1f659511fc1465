/** Gets at what an object holds, whatever it is packed in. */
import type { ByteStream, Store, StoredObject } from "../../store/store.ts";
import type { Archive, Entry, Source } from "./container.ts";
import { fill, type Opening, openText } from "./open.ts";

/** How much of any content is read first. */
export const HEAD_BYTES = 2 ** 16;

export interface Unwrapped {
  /** With each compression around the content added to its container. */
  source: Source;
  /** The content's first `HEAD_BYTES`, or all of it. */
  head: Buffer;
  /** If the content is an archive, whose entries can then be listed. */
  archive?: Archive;
}

/** The content from `start` on. */
export function openContent(store: Store, source: Source, opening: Opening = { start: 0 }): ByteStream {
  return openText(store, { ...source, layout: { container: source.container, encoding: "utf-8" } }, opening);
}

export async function headOf(store: Store, source: Source, length = HEAD_BYTES): Promise<Buffer> {
  const { object, container } = source;
  if (container.kind === "plain") {
    const bytes = await store.read(object, 0, length);
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }
  const stream = openContent(store, source, {
    start: 0,
    likelyEnd: ("start" in container ? container.start : 0) + length,
  });
  try {
    const head = Buffer.allocUnsafe(length);
    return head.subarray(0, await fill(stream, head));
  } finally {
    await stream.close();
  }
}

/** Goes by the bytes, and never by a name. */
export async function unwrap(store: Store, source: Source): Promise<Unwrapped> {
  const head = await headOf(store, source);
  const start = head.toString("latin1", 0, 4);
  if (source.container.kind !== "plain") return { source, head };
  if (start.startsWith("\x1f\x8b")) return unwrap(store, { ...source, container: { kind: "gzip" } });
  return { source, head, archive: ["PK\x03\x04", "PK\x05\x06", "PK\x07\x08"].includes(start) ? "zip" : undefined };
}

/** An archive's files, in its own order. */
export async function entriesOf(store: Store, { source }: Unwrapped): Promise<Entry[]> {
  return (await import("./zip.ts")).zipEntries(store, source);
}

/** All of the content, in a buffer that is the caller's. Undefined, and soon, if it has more than `most` bytes. */
export async function readWhole(store: Store, source: Source, most: number): Promise<Buffer | undefined> {
  const { object, container } = source;
  const size = container.kind === "plain" ? object.size : container.kind === "zip" ? container.size : undefined;
  if (size !== undefined && size > most) return undefined;
  const stream = openContent(store, source);
  try {
    // Only the pages that are filled become resident.
    const whole = Buffer.allocUnsafeSlow((size ?? most) + 1);
    const length = await fill(stream, whole);
    return length < whole.length ? whole.subarray(0, length) : undefined;
  } finally {
    await stream.close();
  }
}

/** The content as an object that can be read anywhere. What is packed is held in memory, within `LIMITS.heldBytes`. */
export async function asObject(store: Store, { object }: Source): Promise<{ store: Store; object: StoredObject }> {
  return { store, object };
}
