/** Unpacks a container, and those that it lies within. */
import type { Store } from "../../store/store.ts";
import { CHUNK_BYTES, type Chunks, requested, type Span, streamed } from "./chunks.ts";
import { type Container, offsetOf, PLAIN, type Source, storedSize } from "./container.ts";
import { withinLimits } from "./growth.ts";
import { resumed } from "./resume.ts";

export interface Reading {
  store: Store;
  /** About how many bytes the reader will take. */
  likely: number;
  /** The reader may pause for long, so nothing is to stay open. */
  pauses?: boolean;
  /** Told of each further run of the object's own bytes that has been read. */
  progress?(bytes: number): void;
}

/** All of the content, with every checksum tested by its end. */
export async function* contentOf(source: Source, reading: Reading): Chunks {
  const { container } = source;
  if (container.kind === "plain" || container.kind === "tar") {
    return yield* spanOf(source, { start: 0, end: Infinity }, reading);
  }
  let stored = 0;
  function progress(bytes: number): void {
    stored += bytes;
    reading.progress?.(bytes);
  }
  const input =
    container.kind === "zip"
      ? dataOf(source, container, { ...reading, progress })
      : contentOf(outerOf(source), { ...reading, progress });
  const length = Math.min(reading.likely, storedSize(source));
  try {
    const output =
      container.kind === "zip" || container.kind === "gzip"
        ? (await import("./inflate.ts")).inflate(input, container, source.name, length > CHUNK_BYTES.most / 4)
        : (await import("./decoders/thread.ts")).decodeAside(
            input,
            { kind: container.kind, name: source.name },
            length,
          );
    yield* withinLimits(output, source, () => stored);
  } finally {
    await input.return(undefined);
  }
}

/** Some of the content, with as little as can be of what comes before it. */
export function spanOf(source: Source, span: Span, reading: Reading): Chunks {
  const { object, container } = source;
  const { store, likely, pauses, progress } = reading;
  if (container.kind === "plain") {
    const chunks = pauses ? requested(store, object, span) : streamed(store, object, span, span.start + likely);
    return reporting(chunks, progress);
  }
  if (container.kind === "tar" || (container.kind === "zip" && !container.deflated)) {
    const { start, end } = container;
    return dataOf(source, { start: start + span.start, end: Math.min(end, start + span.end) }, reading);
  }
  const begin = (): Chunks => contentOf(source, { store, likely: Infinity, pauses: true });
  return reporting(resumed(store, source, span, begin), progress);
}

/** A span of the archive that holds a member. */
function dataOf(member: Source, span: Span, reading: Reading): Chunks {
  const { container } = member;
  const archive = outerOf(member);
  if (offsetOf(archive.container) !== undefined || !("start" in container)) return spanOf(archive, span, reading);
  const scale = storedSize(member) / Math.max(1, container.end - container.start);
  let length = 0;
  function progress(bytes: number): void {
    const before = Math.round(length * scale);
    length += bytes;
    reading.progress?.(Math.round(length * scale) - before);
  }
  return reporting(spanOf(archive, span, { ...reading, progress: undefined }), progress);
}

function outerOf(source: Source): Source {
  const container: Container = source.container.within ?? PLAIN;
  return { ...source, container };
}

async function* reporting(chunks: Chunks, progress: Reading["progress"]): Chunks {
  for await (const chunk of chunks) {
    progress?.(chunk.length);
    yield chunk;
  }
}
