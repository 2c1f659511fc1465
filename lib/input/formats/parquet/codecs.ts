import zlib from "node:zlib";
import type { CompressionCodec } from "hyparquet";
import { readVarInt } from "hyparquet/src/thrift.js";
import { viewOf } from "../../../util/bytes.ts";
import { unreadableError } from "./faults.ts";

/** `length` is what the page's header promises. Damaged input throws, or gives some other length. */
export type Decompress = (input: Uint8Array, length: number) => Uint8Array;

/** Each loads only when a file needs it. Node's own codecs are native code, and the next best are WebAssembly. */
const LOADERS: Partial<Record<CompressionCodec, () => Promise<Decompress>>> = {
  UNCOMPRESSED: async () => (input) => input,
  GZIP: async () => (input, length) => zlib.unzipSync(input, sized(length)),
  BROTLI: async () => (input, length) => zlib.brotliDecompressSync(input, sized(length)),
  LZ4: async () => (await import("hyparquet-compressors")).decompressLz4,
  LZ4_RAW: async () => (await import("hyparquet-compressors")).decompressLz4Raw,
  async SNAPPY() {
    const uncompress = (await import("hysnappy")).snappyUncompressor();
    return (input, length) => {
      // It would make up a shortfall with bytes of an earlier page.
      const declared = readVarInt({ view: viewOf(input), offset: 0 });
      return declared === length ? uncompress(input, length) : new Uint8Array(0);
    };
  },
  async ZSTD() {
    const decoder = new (await import("zstddec")).ZSTDDecoder();
    await decoder.init();
    return (input, length) => decoder.decode(input, length);
  },
};

const loaded = new Map<CompressionCodec, Promise<Decompress>>();

export function decompressorOf(codec: CompressionCodec, name: string): Promise<Decompress> {
  const decompressor = loaded.get(codec) ?? LOADERS[codec]?.();
  if (!decompressor) throw unreadableError(name, `is compressed with ${codec ?? "an unknown codec"}`);
  loaded.set(codec, decompressor);
  return decompressor;
}

/** One buffer of the right size, and no more output than that. */
function sized(length: number): zlib.ZlibOptions {
  return { chunkSize: Math.max(length + 1, zlib.constants.Z_MIN_CHUNK), maxOutputLength: length };
}
