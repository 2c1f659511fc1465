/** Content for readers that go back and forth in it. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { Store, StoredObject } from "../../store/store.ts";
import { streamFrom } from "../../store/store.ts";
import { oneAtATime } from "../../util/concurrency.ts";
import { fill } from "./chunks.ts";
import { offsetOf, type Source, sizeOf } from "./container.ts";
import { openContent, openInPlace } from "./open.ts";

/** All of the content, in a buffer that is the caller's. Undefined, and soon, if it has more than `most` bytes. */
export async function readWhole(store: Store, source: Source, most: number): Promise<Buffer | undefined> {
  const size = sizeOf(source);
  if (size !== undefined && size > most) return undefined;
  const stream = openContent(store, source);
  try {
    // Only the pages that are filled become resident.
    const whole = Buffer.allocUnsafeSlow((size ?? most) + 1);
    const length = await fill(stream, whole);
    return length < whole.length ? whole.subarray(0, length) : undefined;
  } finally {
    await stream.close();
  }
}

/** The content as an object that can be read anywhere. What is packed is held in memory, within `LIMITS.heldBytes`. */
export async function asObject(store: Store, source: Source): Promise<{ store: Store; object: StoredObject }> {
  const { object, container } = source;
  if (container.kind === "plain") return { store, object };
  const offset = offsetOf(container);
  if (offset !== undefined) {
    const size = sizeOf(source) ?? 0;
    const read: Store["read"] = (_, start, end) =>
      store.read(object, offset + Math.min(start, size), offset + Math.min(end, size));
    const open: Store["open"] = (_, start, likelyEnd) => openInPlace(store, source, start, likelyEnd);
    return { store: { ...store, read, open }, object: { ...object, size } };
  }
  const whole = await held(store, source);
  const read: Store["read"] = async (_, start, end) => new Uint8Array(whole.subarray(start, end));
  const open: Store["open"] = (_, start) => streamFrom(whole, start);
  return { store: { ...store, read, open }, object: { ...object, size: whole.length } };
}

/** One content is unpacked at a time, and the last stays at hand until its memory is wanted. */
const inTurn = oneAtATime();
let last: { key: string; memory: WeakRef<ArrayBufferLike>; length: number } | undefined;

function held(store: Store, source: Source): Promise<Uint8Array> {
  const key = JSON.stringify([source.object, source.container]);
  return inTurn(async () => {
    const memory = last?.key === key && last.memory.deref();
    if (memory) return new Uint8Array(memory, 0, last?.length);
    const whole = await readWhole(store, source, LIMITS.heldBytes);
    if (!whole) {
      throw new InputError(
        `${source.name} must be unpacked in memory to be read, and has more than ${LIMITS.heldBytes / 2 ** 20} MiB.`,
        "Unpack it first, and name what comes out.",
      );
    }
    last = { key, memory: new WeakRef(whole.buffer), length: whole.length };
    return whole;
  });
}
