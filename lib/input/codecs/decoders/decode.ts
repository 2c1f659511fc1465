import { type Chunks, Feed } from "../chunks.ts";
import type { Compression } from "../container.ts";

export type Codec = Exclude<Compression, "gzip">;

/** What is to be unpacked. It is JSON. */
export interface Decoding {
  kind: Codec;
  name: string;
}

const DECODERS: Record<Codec, () => Promise<(feed: Feed, name: string) => Chunks>> = {
  zstd: async () => (await import("./zstd.ts")).decodeZstd,
  bzip2: async () => (await import("./bzip2.ts")).decodeBzip2,
  xz: async () => (await import("./xz.ts")).decodeXz,
};

/** Unpacks every stream of the input, on this thread. Zeros between streams and after the last are passed over. */
export async function* decode(input: AsyncIterator<Uint8Array>, { kind, name }: Decoding): Chunks {
  yield* (await DECODERS[kind]())(new Feed(input), name);
}
