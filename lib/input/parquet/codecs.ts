import zlib from "node:zlib";
import type { CompressionCodec } from "hyparquet";
import { unreadableError } from "./faults.ts";

/** `length` is what the page's header promises. */
export type Decompress = (input: Uint8Array, length: number) => Uint8Array;

/** One buffer of the right size, and no more output than that. */
function sized(length: number): zlib.ZlibOptions {
  return { chunkSize: Math.max(length + 1, zlib.constants.Z_MIN_CHUNK), maxOutputLength: length };
}

/** Node's own codecs where it has them, since they are native code. */
export async function decompressorOf(codec: CompressionCodec, name: string): Promise<Decompress> {
  if (codec === "UNCOMPRESSED") return (input) => input;
  if (codec === "GZIP") return (input, length) => zlib.unzipSync(input, sized(length));
  if (codec === "BROTLI") return (input, length) => zlib.brotliDecompressSync(input, sized(length));
  const decompress = (await import("hyparquet-compressors")).compressors[codec];
  if (!decompress) throw unreadableError(name, `is compressed with ${codec ?? "an unknown codec"}`);
  return decompress;
}
