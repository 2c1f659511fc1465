import fs from "node:fs";
import path from "node:path";
import { errorCode, InputError } from "../errors.ts";
import { type ByteStream, changedError, type Sink, type Store, type StoredObject } from "./store.ts";

/** The local file system. Calls are synchronous inside: a cached read is over before a thread pool could start it. */
export const fileStore: Store = {
  requests: { reads: 0, writes: 0 },
  stat: async (location) => statFile(location),
  list: async (folder) => listFiles(folder, new Set()).sort((a, b) => (a.location < b.location ? -1 : 1)),
  read: readRange,
  async tail(location, length = Number.POSITIVE_INFINITY) {
    const object = statFile(location);
    return object && { object, bytes: await readRange(object, Math.max(0, object.size - length), object.size) };
  },
  open: openStream,
  create: async (location, options) => createSink(location, options?.once ?? false),
};

function versionOf({ size, mtimeMs, ino }: fs.Stats): string {
  return `${size}-${mtimeMs}-${ino}`;
}

function statOf(location: string): fs.Stats | undefined {
  try {
    return fs.statSync(location, { throwIfNoEntry: false });
  } catch (error) {
    if (errorCode(error) === "ENOTDIR" || errorCode(error) === "ENAMETOOLONG") return undefined;
    throw explained(error, location, "read");
  }
}

function statFile(location: string): StoredObject | undefined {
  const stats = statOf(location);
  return stats?.isFile() ? { location, size: stats.size, version: versionOf(stats) } : undefined;
}

function listFiles(folder: string, ancestors: ReadonlySet<string>): StoredObject[] {
  if (!statOf(folder)?.isDirectory()) return [];
  const real = fs.realpathSync(folder);
  if (ancestors.has(real)) return [];
  const within = new Set(ancestors).add(real);
  return attempt(folder, "read", () => fs.readdirSync(folder)).flatMap((name) => {
    const location = path.join(folder, name);
    return statFile(location) ?? listFiles(location, within);
  });
}

async function readRange(object: StoredObject, start: number, end: number, into?: Uint8Array): Promise<Uint8Array> {
  const length = Math.max(0, Math.min(end, object.size) - start);
  const bytes = into?.length === length ? into : Buffer.allocUnsafeSlow(length);
  const stream = openStream(object, start);
  try {
    for (let filled = 0; filled < bytes.length; ) filled += await stream.read(bytes.subarray(filled));
  } finally {
    await stream.close();
  }
  return bytes;
}

function openStream({ location, size, version }: StoredObject, start: number): ByteStream {
  let descriptor: number | undefined;
  let position = start;
  return {
    async read(into) {
      const wanted = Math.min(into.length, size - position, 2 ** 30);
      if (wanted <= 0) return 0;
      descriptor ??= attempt(location, "read", () => fs.openSync(location, "r"));
      const length = fs.readSync(descriptor, into, 0, wanted, position);
      if (length === 0) throw changedError(location);
      position += length;
      return length;
    },
    async close() {
      if (descriptor === undefined) return;
      // A write at any moment before now shows here, so one check covers every read.
      const unchanged = versionOf(fs.fstatSync(descriptor)) === version;
      fs.closeSync(descriptor);
      descriptor = undefined;
      if (!unchanged) throw changedError(location);
    },
  };
}

/** Of the files that are being written. They are removed if the process exits meanwhile. */
const drafts = new Set<string>();

function removeDrafts(): void {
  for (const draft of drafts) fs.rmSync(draft, { force: true });
}

function createSink(location: string, once: boolean): Sink {
  const folder = path.dirname(location);
  const draft = path.join(folder, `.${path.basename(location)}.${Math.random().toString(36).slice(2)}.part`);
  const descriptor = attempt(location, "write", () => {
    fs.mkdirSync(folder, { recursive: true });
    return fs.openSync(draft, "wx");
  });
  if (drafts.add(draft).size === 1) process.on("exit", removeDrafts);
  function close(keep: boolean): void {
    if (!drafts.delete(draft)) return;
    if (drafts.size === 0) process.off("exit", removeDrafts);
    try {
      fs.closeSync(descriptor);
      if (keep) attempt(location, "write", () => fs.renameSync(draft, location));
    } finally {
      if (fs.existsSync(draft)) fs.unlinkSync(draft);
    }
  }
  return {
    write: async (bytes) => attempt(location, "write", () => fs.writeFileSync(descriptor, bytes)),
    commit: async () => close(!(once && fs.existsSync(location))),
    discard: async () => close(false),
  };
}

function attempt<T>(location: string, verb: "read" | "write", action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw explained(error, location, verb);
  }
}

/** The system's errors that a user can mend, in words that say how. */
export function explained(error: unknown, location: string, verb: "read" | "write"): unknown {
  const code = errorCode(error);
  switch (code) {
    case "EACCES":
    case "EPERM":
    case "EROFS":
      return new InputError(`You may not ${verb} ${location}.`, "Check its permissions, or choose another place.");
    case "ENOENT":
    case "EEXIST":
    case "ENOTDIR":
    case "EISDIR":
      if (verb === "read") return changedError(location);
      return new InputError(`${location} cannot be written: something else is in its way.`, "Choose another place.");
    case "ENOSPC":
    case "EDQUOT":
    case "EFBIG":
      return Object.assign(
        new Error(`There is no room to write ${location}. Free some space; scratch files go where TMPDIR says.`),
        { code },
      );
    default:
      return error;
  }
}
