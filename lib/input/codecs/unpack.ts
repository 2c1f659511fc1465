/** Gets at what an object holds, whatever it is packed in. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { Store } from "../../store/store.ts";
import { sum } from "../../util/numbers.ts";
import { fill } from "./chunks.ts";
import { type Archive, depthOf, type Entry, inside, offsetOf, type Source } from "./container.ts";
import { openContent } from "./open.ts";
import { archiveOf, compressionOf, TAR_BLOCK_BYTES } from "./signatures.ts";

export { openContent } from "./open.ts";
export { asObject, readWhole } from "./whole.ts";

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

export async function headOf(store: Store, source: Source, length = HEAD_BYTES): Promise<Buffer> {
  if (source.container.kind === "plain") {
    const bytes = await store.read(source.object, 0, length);
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }
  const stream = openContent(store, source, { start: 0, likelyEnd: length });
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
  const archive = archiveOf(head);
  const kind = archive ? undefined : compressionOf(head);
  if ((archive || kind) && depthOf(source.container) >= LIMITS.packingDepth) {
    throw new InputError(
      `${source.name} is packed more than ${LIMITS.packingDepth} times over.`,
      "If it does hold a table, unpack it first and name what comes out.",
    );
  }
  return kind ? unwrap(store, { ...source, container: inside(source.container, { kind }) }) : { source, head, archive };
}

/** An archive's files, in its own order. */
export async function entriesOf(store: Store, { source, archive }: Unwrapped): Promise<Entry[]> {
  const list = archive === "tar" ? (await import("./tar.ts")).tarEntries : (await import("./zip.ts")).zipEntries;
  const entries = await list(store, source);
  if (offsetOf(source.container) === undefined) {
    // An empty member is work too, so each counts as a header more.
    (await import("./growth.ts")).checkGrowth(source, sum(entries.map(({ size }) => size + TAR_BLOCK_BYTES)));
  }
  return entries;
}
