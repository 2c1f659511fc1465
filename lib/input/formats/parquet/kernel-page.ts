/** Takes a stored page apart in the kernel's memory: decompresses it, opens its levels, and makes its values plain. */
import type { CompressionCodec, Encoding } from "hyparquet";
import { LIMITS } from "../../../limits.ts";
import { viewOf } from "../../../util/bytes.ts";
import type { Decompress } from "./codecs.ts";
import { checkSize, UNSOUND } from "./faults.ts";
import type { PageKernel } from "./kernel.ts";
import { LEVEL_RUNS } from "./kernel-layout.ts";
import { levelBytesOf } from "./page-header.ts";
import { bodyOf, isCompressed, type StoredPage } from "./pages.ts";
import type { Leaf } from "./schema.ts";
import { decodeValues, widthOf } from "./values.ts";

/** Addresses in the kernel's memory. */
export interface Span {
  start: number;
  end: number;
}

const KERNEL_CODECS: Partial<Record<CompressionCodec, "uncompressSnappy" | "uncompressZstd">> = {
  SNAPPY: "uncompressSnappy",
  ZSTD: "uncompressZstd",
};

export function bytesIn(kernel: PageKernel, { start, end }: Span): Uint8Array {
  return kernel.view(start, end - start);
}

/** What follows any levels that lie apart. */
export function decompressed(kernel: PageKernel, page: StoredPage, general: Decompress): Span {
  const { header, chunk } = page;
  const length = header.fullBytes - levelBytesOf(header);
  const start = kernel.room(header.kind === "dictionary" ? "dictionary" : "page", length);
  const stored = page.bytes().byteOffset;
  const pass = isCompressed(page) ? KERNEL_CODECS[chunk.codec] : undefined;
  const isDone = pass && kernel.passes[pass](stored + levelBytesOf(header), stored + header.storedBytes, start, length);
  // What the kernel refuses, the general codec reads or explains.
  if (!isDone) kernel.bytes.set(bodyOf(page, general), start);
  return { start, end: start + length };
}

/** Tells how many values are not null, and where they are. If any is null, `LEVEL_RUNS` is left at the first row. */
export function openLevels(
  kernel: PageKernel,
  page: StoredPage,
  body: Span,
  { fullLevel }: Leaf,
): { present: number; encoded: Span } {
  const { second, count } = page.header;
  if (fullLevel === 0) return { present: count, encoded: body };
  const { passes } = kernel;
  const start = second ? page.bytes().byteOffset + second.repetitionBytes : body.start + 4;
  const end = start + (second?.definitionBytes ?? viewOf(bytesIn(kernel, body)).getUint32(0, true));
  if (!second && end > body.end) throw new Error(UNSOUND);
  const encoded = second ? body : { start: end, end: body.end };
  const width = 32 - Math.clz32(fullLevel);
  passes.openRuns(LEVEL_RUNS, start, end, width);
  if (passes.repeats(LEVEL_RUNS, fullLevel, count)) return { present: count, encoded };
  const present = passes.countPresent(count, fullLevel);
  if (present < 0) throw new Error(UNSOUND);
  passes.openRuns(LEVEL_RUNS, start, end, width);
  return { present, encoded };
}

interface Encoded extends Span {
  encoding: Encoding;
  count: number;
}

/** The rarer encodings are left to the general reader's decoder. `name` is the file's. */
export function asPlain(kernel: PageKernel, encoded: Encoded, leaf: Leaf, name: string): Span {
  const { encoding, count, start: from, end } = encoded;
  const [width, { type }] = [widthOf(leaf), leaf.element];
  if (count === 0 || (encoding === "PLAIN" && type !== "BOOLEAN")) return { start: from, end };
  const isSplit = encoding === "BYTE_STREAM_SPLIT" && (width === 4 || width === 8);
  if (!isSplit && !(encoding === "DELTA_BINARY_PACKED" && (type === "INT32" || type === "INT64"))) {
    const { bytes } = decodeValues(bytesIn(kernel, encoded).slice(), encoding, count, leaf);
    const start = kernel.put("plain", bytes);
    return { start, end: start + bytes.length };
  }
  checkSize(name, "page", count * width, LIMITS.parquetPageBytes);
  const start = kernel.room("plain", count * width);
  const isSound = isSplit ? end - from >= count * width : kernel.passes.sumDeltas(from, end, count, width, start);
  if (!isSound) throw new Error(UNSOUND);
  if (isSplit) kernel.passes.joinStreams(from, count, width, start);
  return { start, end: start + count * width };
}
