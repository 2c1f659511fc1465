import fs from "node:fs";
import path from "node:path";
import { InputError } from "../errors.ts";
import { fileStore } from "../store/files.ts";
import { isS3 } from "../store/store.ts";

/**
 * Detection looks at all of an input before mappers read it in parallel, so standard input and pipes are first copied
 * to disk. The function returned gives the copy's location, or undefined for an input that needs none.
 */
export function spooler(scratch: string, signal?: AbortSignal): (typed: string) => Promise<string> | undefined {
  const copies = new Map<string, Promise<string>>();
  return (typed) => {
    if (!copies.has(typed) && (typed === "-" || isPipe(typed))) {
      const name = typed === "-" ? "standard input" : path.basename(typed);
      copies.set(typed, copy(typed, path.join(scratch, `piped-${copies.size}`, name), signal));
    }
    return copies.get(typed);
  };
}

function isPipe(typed: string): boolean {
  if (isS3(typed)) return false;
  try {
    const stats = fs.statSync(typed, { throwIfNoEntry: false });
    return stats !== undefined && (stats.isFIFO() || stats.isSocket());
  } catch {
    return false; // Whatever is wrong with it is explained when the inputs are resolved.
  }
}

async function copy(typed: string, location: string, signal?: AbortSignal): Promise<string> {
  if (typed === "-" && process.stdin.isTTY) {
    throw new InputError("Nothing is piped to standard input.", "Pipe data in, or name a file in place of -.");
  }
  const { addAbortSignal } = await import("node:stream");
  const source = typed === "-" ? process.stdin : fs.createReadStream(typed);
  const sink = await fileStore.create(location);
  try {
    for await (const chunk of signal ? addAbortSignal(signal, source) : source) await sink.write(chunk);
    await sink.commit();
  } finally {
    await sink.discard();
  }
  return location;
}
