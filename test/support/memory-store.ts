import type { S3Store } from "../../lib/store/s3.ts";
import { changedError, type Store, type StoredObject } from "../../lib/store/store.ts";

interface Content {
  size: number;
  slice(start: number, end: number): Uint8Array;
}

/** Called before each request, and with "chunk" before each further piece of a body. It may wait or throw. */
export type Hook = (kind: "read" | "chunk" | "write" | "written", location: string) => unknown;

/** Objects in memory, for running the engine at sizes and on schedules that no real store could be made to give. */
export class MemoryBucket {
  readonly #objects = new Map<string, { object: StoredObject; content: Content }>();
  #versions = 0;

  put(location: string, bytes: Uint8Array) {
    this.putContent(location, {
      size: bytes.length,
      slice: (start, end) => new Uint8Array(bytes.subarray(start, end)),
    });
  }

  putContent(location: string, content: Content) {
    this.#objects.set(location, {
      object: { location, size: content.size, version: `"${++this.#versions}"` },
      content,
    });
  }

  remove(location: string) {
    this.#objects.delete(location);
  }

  /** One function's view of the bucket. */
  store(hook: Hook = () => {}): Store & Pick<S3Store, "swap"> {
    const requests = { reads: 0, writes: 0 };
    const request = async (location: string) => {
      requests.reads++;
      await hook("read", location);
      return this.#objects.get(location);
    };
    const slice = ({ location, version, size }: StoredObject, start: number, end: number) => {
      const found = this.#objects.get(location);
      if (found?.object.version !== version) throw changedError(location);
      return found.content.slice(Math.min(start, size), Math.min(end, size));
    };
    return {
      requests,
      stat: async (location) => (await request(location))?.object,
      list: async (folder) =>
        [...this.#objects.values()]
          .map(({ object }) => object)
          .filter(({ location }) => location.startsWith(`${folder.replace(/\/$/, "")}/`))
          .sort((a, b) => (a.location < b.location ? -1 : 1)),
      read: (object, start, end) => request(object.location).then(() => slice(object, start, end)),
      async tail(location, length = Number.POSITIVE_INFINITY) {
        const { object, content } = (await request(location)) ?? {};
        return object && { object, bytes: content.slice(Math.max(0, object.size - length), object.size) };
      },
      open(object, start) {
        let position = start;
        return {
          async read(into) {
            await (position === start ? request(object.location) : hook("chunk", object.location));
            const bytes = slice(object, position, position + Math.min(into.length, position === start ? 700 : 65_536));
            into.set(bytes);
            position += bytes.length;
            return bytes.length;
          },
          close: async () => {},
        };
      },
      swap: async (location, bytes, version) => {
        await hook("write", location);
        if (this.#objects.get(location)?.object.version !== version) return false;
        this.put(location, bytes);
        await hook("written", location);
        return true;
      },
      create: async (location, { once = false } = {}) => {
        const parts: Uint8Array[] = [];
        return {
          write: async (bytes) => void parts.push(new Uint8Array(bytes)),
          commit: async () => {
            requests.writes++;
            await hook("write", location);
            if (!(once && this.#objects.has(location))) this.put(location, Buffer.concat(parts));
            await hook("written", location);
          },
          discard: async () => {},
        };
      },
    };
  }
}
