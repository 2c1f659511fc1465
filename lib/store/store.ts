import { InputError } from "../errors.ts";
import { decodeJson, encodeJson } from "../util/bytes.ts";

/** One version of a file or an S3 object. A location is an absolute path or `s3://bucket/key`, unescaped. */
export interface StoredObject {
  location: string;
  size: number;
  /** Changes whenever the content does: the ETag, or a file's size and modification time. */
  version: string;
}

/** Bytes in order, read straight into the caller's memory. */
export interface ByteStream {
  /** Fills some of `into` and returns how much: at least one byte, or 0 at the end. */
  read(into: Uint8Array): Promise<number>;
  close(): Promise<void>;
}

/** An object being written. Nobody sees it until `commit`, and then whole. */
export interface Sink {
  /** `bytes` may be reused once the promise resolves. */
  write(bytes: Uint8Array): Promise<void>;
  commit(): Promise<void>;
  /** Forgets what was written. Does nothing after `commit`. */
  discard(): Promise<void>;
}

/**
 * Files or S3. Reads that take a `StoredObject` give that version's bytes or throw `changedError`;
 * a fault that may pass is a `TransientError`.
 */
export interface Store {
  /** Undefined if there is no such object. A folder is not an object. */
  stat(location: string): Promise<StoredObject | undefined>;
  /** Every object below a folder, at any depth, ordered by location. */
  list(folder: string): Promise<StoredObject[]>;
  /** Bytes `start` up to `end`, or up to the object's end if that comes first. A store may return `into`, filled with them. */
  read(object: StoredObject, start: number, end: number, into?: Uint8Array): Promise<Uint8Array>;
  /** The last `length` bytes (all of them by default) in one request. Undefined if there is no such object. */
  tail(location: string, length?: number): Promise<{ object: StoredObject; bytes: Uint8Array } | undefined>;
  /** Bytes from `start` to the object's end. The caller will probably stop soon after `likelyEnd`. */
  open(object: StoredObject, start: number, likelyEnd?: number): ByteStream;
  create(location: string, options?: Creating): Promise<Sink>;
  /** Billable requests made so far. */
  readonly requests: Requests;
}

export interface Creating {
  /** The first to commit wins, without an error. Otherwise an object that is already there is replaced. */
  once?: boolean;
  /** Where it is known. S3 needs it for an object of more than 80 GB. */
  size?: number;
}

export interface Requests {
  reads: number;
  writes: number;
}

export function isS3(location: string): boolean {
  return location.startsWith("s3://");
}

/** Whether a location is one of `places`, or below one. */
export function liesIn(location: string, places: readonly string[]): boolean {
  return places.some((place) => location === place || location.startsWith(place.replace(/\/?$/, "/")));
}

export function whenReady(stream: Promise<ByteStream>): ByteStream {
  return { read: async (into) => (await stream).read(into), close: async () => (await stream).close() };
}

export function streamFrom(whole: Uint8Array, start: number): ByteStream {
  let at = start;
  return {
    async read(into) {
      const part = whole.subarray(at, at + into.length);
      into.set(part);
      at += part.length;
      return part.length;
    },
    async close() {},
  };
}

export function changedError(location: string): InputError {
  return new InputError(
    `${location} was replaced or deleted while it was being read.`,
    "Run again once it no longer changes.",
  );
}

export async function writeBytes(store: Store, location: string, bytes: Uint8Array): Promise<void> {
  const sink = await store.create(location);
  try {
    await sink.write(bytes);
    await sink.commit();
  } finally {
    await sink.discard();
  }
}

export function writeJson(store: Store, location: string, value: unknown): Promise<void> {
  return writeBytes(store, location, encodeJson(value));
}

/** Reads an object that gistar wrote earlier in the run. */
export async function readBytes(store: Store, location: string): Promise<Uint8Array> {
  const found = await store.tail(location);
  if (!found) throw new Error(`${location} is missing. Something removed it during the run.`);
  return found.bytes;
}

export async function readJson<T>(store: Store, location: string): Promise<T> {
  return decodeJson<T>(await readBytes(store, location));
}
