import { type ByteStream, type Store, whenReady } from "../../store/store.ts";
import type { Table, TextLayout } from "../table.ts";
import { type Chunks, streamOf } from "./chunks.ts";
import { type Container, offsetOf, type Source, sizeOf } from "./container.ts";

export { fill } from "./chunks.ts";

/** What it takes to get at a table's text. */
export interface TextSource extends Pick<Table, "name" | "object"> {
  layout: Pick<TextLayout, "container" | "encoding">;
}

export interface Opening {
  /** An offset in the content. */
  start: number;
  /** The offset in the content soon after which the caller will probably stop. */
  likelyEnd?: number;
  /** Told of each further run of the object's own bytes that has been read. */
  progress?(bytes: number): void;
}

/** Whether reading can begin anywhere in a text. A zip's member is read whole, for the sake of its checksum. */
export function isSeekable({ container, encoding }: TextSource["layout"]): boolean {
  return liesOpen(container) && !isUtf16(encoding);
}

function liesOpen(container: Container): boolean {
  return container.kind !== "zip" && offsetOf(container) !== undefined;
}

function isUtf16(encoding: TextLayout["encoding"]): boolean {
  return encoding === "utf-16le" || encoding === "utf-16be";
}

/** The length of a text that `isSeekable`. */
export function textSize({ object, layout }: TextSource): number {
  return sizeOf({ object, container: layout.container }) ?? object.size;
}

/** Bytes `start` up to `end` of a text that `isSeekable`, or up to its end if that comes first. */
export function readText(store: Store, source: TextSource, start: number, end: number): Promise<Uint8Array> {
  const offset = offsetOf(source.layout.container) ?? 0;
  return store.read(source.object, offset + start, offset + Math.min(end, textSize(source)));
}

/** A table's text from `start` on: unpacked, and UTF-16 turned into UTF-8. */
export function openText(store: Store, { name, object, layout }: TextSource, opening: Opening): ByteStream {
  const source = { name, object, container: layout.container };
  if (!isUtf16(layout.encoding)) return openContent(store, source, opening);
  const { start, likelyEnd = Infinity, progress } = opening;
  async function* text(): Chunks {
    const decoder = new TextDecoder(layout.encoding);
    const { contentOf } = await import("./layers.ts");
    for await (const chunk of contentOf(source, { store, likely: 2 * likelyEnd, progress })) {
      yield Buffer.from(decoder.decode(chunk, { stream: true }));
    }
    yield Buffer.from(decoder.decode());
  }
  return streamOf(text(), start);
}

/** The content from `start` on. */
export function openContent(store: Store, source: Source, opening: Opening = { start: 0 }): ByteStream {
  const { start, likelyEnd = Infinity, progress } = opening;
  const { container } = source;
  if (liesOpen(container)) return reporting(openInPlace(store, source, start, likelyEnd), progress);
  return whenReady(
    import("./layers.ts").then(({ contentOf }) =>
      streamOf(contentOf(source, { store, likely: likelyEnd, progress }), start),
    ),
  );
}

/** Of content that has an `offsetOf`. */
export function openInPlace(store: Store, source: Source, start: number, likelyEnd = Infinity): ByteStream {
  const offset = offsetOf(source.container) ?? 0;
  const size = sizeOf(source) ?? 0;
  const stream = store.open(source.object, offset + start, offset + Math.min(likelyEnd, size));
  if (source.container.kind === "plain") return stream;
  let left = size - start;
  return {
    async read(into) {
      const length = left > 0 ? await stream.read(into.subarray(0, left)) : 0;
      left -= length;
      return length;
    },
    close: () => stream.close(),
  };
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
