import { type Sink, type Store, type StoredObject, streamFrom, writeBytes } from "./store.ts";

/** Beyond this, what is written goes straight to the store beneath. */
const MOST_BYTES = 2 ** 24;

export interface DeferredStore extends Store {
  /** Writes what is held, so that other threads can read it. Nothing is held from then on. */
  flush(): Promise<void>;
}

/**
 * Holds what is written below a folder in memory, for as long as that is little and no other thread needs it. Making and
 * removing its files would be a tenth of a small run.
 */
export function deferred(store: Store, folder: string): DeferredStore {
  const held = new Map<string, StoredObject>();
  /** These outlast a flush, for whoever has an object in hand. */
  const contents = new Map<string, Uint8Array>();
  let room = MOST_BYTES;
  const isBelow = (location: string, root: string): boolean =>
    location.startsWith(root) && /[/\\]/.test(location[root.length] ?? "");

  async function flush(): Promise<void> {
    room = -1;
    for (const { location, version } of held.values()) {
      await writeBytes(store, location, contents.get(version) as Uint8Array);
      held.delete(location);
    }
  }

  async function read(object: StoredObject, start: number, end: number, into?: Uint8Array): Promise<Uint8Array> {
    return contents.get(object.version)?.slice(start, end) ?? store.read(object, start, end, into);
  }

  function holdingSink(location: string, options?: { once?: boolean }): Sink {
    let parts: Uint8Array[] = [];
    let beneath: Sink | undefined;
    async function spill(): Promise<Sink> {
      await flush();
      beneath ??= await store.create(location, options);
      for (const part of parts.splice(0)) await beneath.write(part);
      return beneath;
    }
    return {
      async write(bytes) {
        room -= bytes.length;
        if (room < 0) await (await spill()).write(bytes);
        else parts.push(new Uint8Array(bytes));
      },
      async commit() {
        if (room < 0) return (await spill()).commit();
        if (options?.once && held.has(location)) return;
        const bytes = parts.length === 1 ? parts[0] : new Uint8Array(Buffer.concat(parts));
        const version = `held-${contents.size}`;
        contents.set(version, bytes);
        held.set(location, { location, size: bytes.length, version });
      },
      async discard() {
        parts = [];
        await beneath?.discard();
      },
    };
  }

  return {
    ...store,
    flush,
    read,
    stat: async (location) => held.get(location) ?? store.stat(location),
    async list(root) {
      if (root === folder || isBelow(root, folder)) await flush();
      return store.list(root);
    },
    async tail(location, length = Number.POSITIVE_INFINITY) {
      const object = held.get(location);
      if (!object) return store.tail(location, length);
      return { object, bytes: await read(object, Math.max(0, object.size - length), object.size) };
    },
    open(object, start, likelyEnd) {
      const bytes = contents.get(object.version);
      return bytes ? streamFrom(bytes, start) : store.open(object, start, likelyEnd);
    },
    create: async (location, options) =>
      room >= 0 && isBelow(location, folder) ? holdingSink(location, options) : store.create(location, options),
  };
}
