import type { Store, StoredObject } from "./store.ts";

/** An object's last bytes. */
export interface Tail {
  object: StoredObject;
  bytes: Uint8Array;
}

/** A store for reading one object, whose last bytes are at hand and so take no request. */
export function holding(store: Store, { object, bytes }: Tail): Store {
  const first = object.size - bytes.length;
  async function read(_: StoredObject, start: number, end: number, into?: Uint8Array): Promise<Uint8Array> {
    return start >= first ? bytes.subarray(start - first, end - first) : store.read(object, start, end, into);
  }
  return {
    ...store,
    read,
    tail: async (_, length = object.size) => ({
      object,
      bytes: await read(object, Math.max(0, object.size - length), object.size),
    }),
  };
}
