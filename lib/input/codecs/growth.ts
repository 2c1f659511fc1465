/** Refuses content that unpacks to more than any table does, before it has taken much time. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { byteSize } from "../../util/words.ts";
import type { Chunks } from "./chunks.ts";
import { type Container, type Source, storedSize } from "./container.ts";
import { damagedError } from "./faults.ts";

const REMEDY = "If it does hold a table, unpack it first and name what comes out.";

/** Some writers keep only 32 bits of a larger size. A zip member with this much data may be such a one. */
const MAY_WRAP_BYTES = 2 ** 25;

/** Passes on what one compression unpacks to. `stored` tells how many of the object's bytes have gone into it so far. */
export async function* withinLimits(chunks: Chunks, { name, container }: Source, stored: () => number): Chunks {
  const promised = promisedSize(container);
  let length = 0;
  let repeated = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    repeated = Buffer.compare(chunk.subarray(2), chunk.subarray(0, -2)) === 0 ? repeated + chunk.length : 0;
    if (length > promised) throw damagedError(name, "zip", "it is longer than the archive says");
    if (length > LIMITS.unpackedFreeBytes + LIMITS.unpackedRatio * stored()) throw ratioError(name);
    if (repeated > LIMITS.repeatedBytes) {
      const problem = `${name} unpacks to more than ${byteSize(LIMITS.repeatedBytes)} of one byte or two, over and over.`;
      throw new InputError(problem, REMEDY);
    }
    yield chunk;
  }
}

function promisedSize(container: Container): number {
  return container.kind === "zip" && container.end - container.start < MAY_WRAP_BYTES ? container.size : Infinity;
}

/** For the members of an archive within an archive. All of an object's archives share the bytes that are free. */
export function checkGrowth(archive: Source, unpacked: number): void {
  const perByte = LIMITS.unpackedRatio + LIMITS.unpackedFreeBytes / archive.object.size;
  if (unpacked > perByte * storedSize(archive)) throw ratioError(archive.name);
}

function ratioError(name: string): InputError {
  const times = LIMITS.unpackedRatio.toLocaleString("en-US");
  return new InputError(`${name} unpacks to more than ${times} times its size, as no table of events does.`, REMEDY);
}
