import type { ZlibOptions } from "node:zlib";
import type { CompressionCodec } from "hyparquet";
import { type ZstdLibrary, zstdLibrary } from "../../codecs/decoders/zstd-library.ts";
import { unreadableError } from "./faults.ts";
import { sharedKernel } from "./kernel.ts";

/**
 * `length` is what the page's header promises. Damaged input throws, or gives some other length. The result may be
 * overwritten by the next call.
 */
export type Decompress = (input: Uint8Array, length: number) => Uint8Array;

/** Each loads only when a file needs it. Node's own codecs are native code, and the next best are WebAssembly. */
const LOADERS: Partial<Record<CompressionCodec, () => Promise<Decompress>>> = {
  UNCOMPRESSED: async () => (input) => input,
  async GZIP() {
    const { unzipSync } = await import("node:zlib");
    return (input, length) => unzipSync(input, sized(length));
  },
  async BROTLI() {
    const { brotliDecompressSync } = await import("node:zlib");
    return (input, length) => brotliDecompressSync(input, sized(length));
  },
  LZ4: async () => (await import("../../codecs/lz4.ts")).decompressLz4Hadoop,
  LZ4_RAW: async () => (await import("../../codecs/lz4.ts")).decompressLz4Block,
  SNAPPY: async () => (input, length) => {
    const kernel = sharedKernel();
    const [from, to] = [kernel.put("stored", input), kernel.room("page", length)];
    return kernel.view(to, kernel.passes.uncompressSnappy(from, from + input.length, to, length) ? length : 0);
  },
  async ZSTD() {
    let zstd: ZstdLibrary | undefined;
    let room = { address: 0, capacity: 0 };
    return (input, length) => {
      zstd ??= zstdLibrary();
      if (room.capacity < input.length + length) {
        zstd.free(room.address);
        room = { address: zstd.malloc(input.length + length), capacity: input.length + length };
      }
      const to = room.address + input.length;
      new Uint8Array(zstd.memory.buffer).set(input, room.address);
      const written = zstd.ZSTD_decompress(to, length, room.address, input.length);
      return new Uint8Array(zstd.memory.buffer, to, Math.max(0, written));
    };
  },
};

const loaded = new Map<CompressionCodec, Promise<Decompress>>();

export function decompressorOf(codec: CompressionCodec, name: string): Promise<Decompress> {
  const decompressor = loaded.get(codec) ?? LOADERS[codec]?.();
  if (!decompressor) throw unreadableError(name, `is compressed with ${codec ?? "an unknown codec"}`);
  loaded.set(codec, decompressor);
  return decompressor;
}

const LEAST_ZLIB_CHUNK = 64;

/** One buffer of the right size, and no more output than that. */
function sized(length: number): ZlibOptions {
  return { chunkSize: Math.max(length + 1, LEAST_ZLIB_CHUNK), maxOutputLength: length };
}
