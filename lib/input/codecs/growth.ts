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

/** Passes on what one compression unpacks to. `stored` tells how many of the object's bytes have gone into it so far. */
export async function* withinLimits(chunks: Chunks, source: Source, stored: () => number): Chunks {
  const { name, container } = source;
  const free = freeBytes(source);
  const promised = promisedSize(container);
  let length = 0;
  let repeated = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    repeated = Buffer.compare(chunk.subarray(2), chunk.subarray(0, -2)) === 0 ? repeated + chunk.length : 0;
    if (length > promised) throw damagedError(name, "zip", "it is longer than the archive says");
    if (length > free + LIMITS.unpackedRatio * stored()) throw ratioError(name);
    if (repeated > LIMITS.repeatedBytes) {
      const problem = `${name} unpacks to more than ${LIMITS.repeatedBytes / 2 ** 20} MiB of one byte or two, over and over.`;
      throw new InputError(problem, REMEDY);
    }
    yield chunk;
  }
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
