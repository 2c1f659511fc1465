import type { ByteStream, Store } from "../../store/store.ts";
import type { Table, TextLayout } from "../table.ts";

/** What it takes to get at a table's text. */
export interface TextSource extends Pick<Table, "name" | "object"> {
  layout: Pick<TextLayout, "container" | "encoding">;
}

export interface Opening {
  /** An offset in the text. */
  start: number;
  /** The offset in the object soon after which the caller will probably stop. */
  likelyEnd?: number;
  /** Told of each further run of the object's own bytes that has been read. */
  progress?(bytes: number): void;
}

/** Whether an offset in the text is one in the object, so that reading can begin anywhere. */
export function isSeekable({ container, encoding }: TextSource["layout"]): boolean {
  return container.kind === "plain" && !isUtf16(encoding);
}

function isUtf16(encoding: TextLayout["encoding"]): boolean {
  return encoding === "utf-16le" || encoding === "utf-16be";
}

/** A table's text from `start` on: inflated, and UTF-16 turned into UTF-8. */
export function openText(store: Store, source: TextSource, { start, likelyEnd, progress }: Opening): ByteStream {
  const { container, encoding } = source.layout;
  const seekable = isSeekable(source.layout);
  const [from, to] = container.kind === "zip" ? [container.start, container.end] : [seekable ? start : 0, Infinity];
  const end = Math.min(likelyEnd ?? Infinity, to, source.object.size);
  const stored = reporting(store.open(source.object, from, end), progress);
  if (seekable) return stored;

  async function* text(): AsyncGenerator<Uint8Array> {
    const chunks = chunksOf(stored, { length: Math.min(to, source.object.size) - from, likely: end - from });
    const content =
      container.kind === "plain" ? chunks : (await import("./inflate.ts")).inflate(chunks, container, source.name);
    yield* isUtf16(encoding) ? toUtf8(content, encoding) : content;
  }
  return streamOf(text(), start, stored);
}

function reporting(stream: ByteStream, progress: Opening["progress"]): ByteStream {
  if (!progress) return stream;
  return {
    async read(into) {
      const length = await stream.read(into);
      if (length > 0) progress(length);
      return length;
    },
    close: () => stream.close(),
  };
}

const CHUNK_BYTES = { least: 2 ** 16, most: 2 ** 20 };

/** The next `length` bytes of a stream, in chunks that are the receiver's to keep. */
async function* chunksOf(
  stream: ByteStream,
  { length, likely }: { length: number; likely: number },
): AsyncGenerator<Uint8Array> {
  const size = Math.min(CHUNK_BYTES.most, Math.max(CHUNK_BYTES.least, likely));
  for (let left = length; left > 0; left -= size) {
    const chunk = Buffer.allocUnsafeSlow(Math.min(size, left));
    yield chunk.subarray(0, await fill(stream, chunk));
  }
}

/** Reads until `into` is full or the stream ends, and returns how much it read. */
export async function fill(stream: ByteStream, into: Uint8Array): Promise<number> {
  let filled = 0;
  while (filled < into.length) {
    const length = await stream.read(into.subarray(filled));
    if (length === 0) break;
    filled += length;
  }
  return filled;
}

async function* toUtf8(chunks: AsyncIterable<Uint8Array>, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

function streamOf(chunks: AsyncGenerator<Uint8Array>, start: number, beneath: ByteStream): ByteStream {
  let chunk: Uint8Array = new Uint8Array(0);
  let offset = start;
  return {
    async read(into) {
      while (offset >= chunk.length) {
        const next = await chunks.next();
        if (next.done) return 0;
        offset -= chunk.length;
        chunk = next.value;
      }
      const part = chunk.subarray(offset, offset + into.length);
      into.set(part);
      offset += part.length;
      return part.length;
    },
    async close() {
      await chunks.return(undefined);
      await beneath.close();
    },
  };
}
