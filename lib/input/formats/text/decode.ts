import { isUtf8 } from "node:buffer";
import type { TextLayout } from "../../table.ts";

/** Bytes 0x80 to 0x9F, where Windows-1252 differs from Latin-1. Some releases of Node's own decoder confuse the two. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Text that is not valid UTF-8 is read as Windows-1252, since a file's first accent may lie far below its sample. */
export function decode(bytes: Uint8Array, start: number, end: number, encoding: TextLayout["encoding"]): string {
  const buffer = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (encoding !== "windows-1252") {
    const text = buffer.toString("utf8", start, end);
    if (!text.includes("\ufffd") || isUtf8(buffer.subarray(start, end))) return text;
  }
  return buffer.toString("latin1", start, end).replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]);
}
