/** Refuses content that unpacks to more than any table does, before it has taken much time. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { grouped } from "../../util/words.ts";
import type { Chunks } from "./chunks.ts";
import { type Container, type Source, storedSize } from "./container.ts";
import { damagedError } from "./faults.ts";

const REMEDY = "If it does hold a table, unpack it first and name what comes out.";

/** Some writers keep only 32 bits of a larger size. A zip member with this much data may be such a one. */
const MAY_WRAP_BYTES = 2 ** 25;

/** Nothing is held back at the very start, nor once so much has been. */
const HELD = { afterBytes: 2 ** 18, bytes: 2 ** 29, patternBytes: 2 ** 12 };

/** Passes on what one compression unpacks to. `stored` tells how many of the object's bytes have gone into it so far. */
export function withinLimits(chunks: Chunks, source: Source, stored: () => number): Chunks {
  return holdingRepeats(measured(chunks, source, stored));
}

async function* measured(chunks: Chunks, source: Source, stored: () => number): Chunks {
  const { name, container } = source;
  const free = freeBytes(source);
  const promised = promisedSize(container);
  let length = 0;
  let repeated = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    repeated = hasPeriod(chunk, 2) ? repeated + chunk.length : 0;
    if (length > promised) throw damagedError(name, "zip", "it is longer than the archive says");
    if (length > free + LIMITS.unpackedRatio * stored()) throw ratioError(name);
    if (repeated > LIMITS.repeatedBytes) {
      const problem = `${name} unpacks to more than ${LIMITS.repeatedBytes / 2 ** 20} MiB of one byte or two, over and over.`;
      throw new InputError(problem, REMEDY);
    }
    yield chunk;
  }
}

/**
 * Short malformed rows are read a hundred times more slowly than they are unpacked. So chunks that repeat one pattern
 * are held back, as that pattern and a length, until the repeating ends or a limit is found to be passed.
 */
async function* holdingRepeats(chunks: Chunks): Chunks {
  const held: { pattern: Uint8Array; length: number }[] = [];
  function* release(): Generator<Uint8Array> {
    for (const { pattern, length } of held.splice(0)) yield Buffer.alloc(length, pattern);
  }
  let passed = 0;
  let heldBytes = 0;
  for await (const chunk of chunks) {
    passed += chunk.length;
    const pattern = passed > HELD.afterBytes && heldBytes < HELD.bytes ? patternOf(chunk) : undefined;
    if (pattern) {
      held.push({ pattern, length: chunk.length });
      heldBytes += chunk.length;
    } else {
      yield* release();
      yield chunk;
    }
  }
  yield* release();
}

/** What a chunk repeats from end to end. One byte alone is no pattern: it makes blank lines, or one row that is too long. */
function patternOf(chunk: Uint8Array): Uint8Array | undefined {
  const start = Buffer.from(chunk.buffer, chunk.byteOffset, Math.min(chunk.length, 2 * HELD.patternBytes));
  const period = start.indexOf(start.subarray(0, start.length >> 1), 1);
  return period > 1 && hasPeriod(chunk, period) ? new Uint8Array(chunk.subarray(0, period)) : undefined;
}

function hasPeriod(chunk: Uint8Array, period: number): boolean {
  return Buffer.compare(chunk.subarray(period), chunk.subarray(0, -period)) === 0;
}

function promisedSize(container: Container): number {
  return container.kind === "zip" && container.end - container.start < MAY_WRAP_BYTES ? container.size : Infinity;
}

/** The members of an archive share them, so that many small ones get no more than one large one. */
function freeBytes(source: Source): number {
  return (LIMITS.unpackedFreeBytes * storedSize(source)) / source.object.size;
}

/** For all the members of an archive that is itself compressed. */
export function checkGrowth(archive: Source, unpacked: number): void {
  if (unpacked > freeBytes(archive) + LIMITS.unpackedRatio * storedSize(archive)) throw ratioError(archive.name);
}

function ratioError(name: string): InputError {
  const times = grouped(LIMITS.unpackedRatio);
  return new InputError(`${name} unpacks to more than ${times} times its size, as no table of events does.`, REMEDY);
}
