/** How each kind of packing begins. */
import type { Archive, Compression } from "./container.ts";

export const TAR_BLOCK_BYTES = 512;

/** In hexadecimal. zstd may begin with a skippable frame, and bzip2 with a block or with its end. */
const COMPRESSIONS: [Compression, RegExp][] = [
  ["gzip", /^1f8b/],
  ["zstd", /^(?:28b52ffd|5.2a4d18)/],
  ["bzip2", /^425a683[1-9](?:314159265359|177245385090)/],
  ["xz", /^fd377a585a00/],
];

export function compressionOf(head: Buffer): Compression | undefined {
  const start = head.toString("hex", 0, 10);
  return COMPRESSIONS.find(([, pattern]) => pattern.test(start))?.[0];
}

export function archiveOf(head: Buffer): Archive | undefined {
  if (isTarHeader(head)) return "tar";
  if (["PK\x03\x04", "PK\x05\x06", "PK\x07\x08"].includes(head.toString("latin1", 0, 4))) return "zip";
  return ["ustar\x0000", "ustar  \0"].includes(head.toString("latin1", 257, 265)) ? "tar" : undefined;
}

/** By its checksum, since the oldest headers have no other mark. Some writers add up the bytes as signed. */
export function isTarHeader(bytes: Buffer): boolean {
  const [from, to] = [148, 156];
  const digits = /^ *([0-7]+)[\0 ]+$/.exec(bytes.toString("latin1", from, to))?.[1];
  if (!digits || bytes.length < TAR_BLOCK_BYTES || !bytes.subarray(0, TAR_BLOCK_BYTES).includes(0)) return false;
  let sum = 0;
  let high = 0;
  for (let at = 0; at < TAR_BLOCK_BYTES; at++) {
    const byte = at >= from && at < to ? 0x20 : bytes[at];
    sum += byte;
    high += byte >> 7;
  }
  return [sum, sum - 256 * high].includes(Number.parseInt(digits, 8));
}
