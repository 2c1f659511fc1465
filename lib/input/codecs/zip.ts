import yauzl from "yauzl";
import { InputError, TransientError } from "../../errors.ts";
import type { Store, StoredObject } from "../../store/store.ts";
import { type Container, type Entry, inside, offsetOf, type Source, storedSize } from "./container.ts";
import { FETCH_AGAIN } from "./faults.ts";
import { asObject } from "./whole.ts";

const STORED = 0;
const DEFLATED = 8;
const LOCAL_HEADER_BYTES = 30;
const METHODS: Record<number, string> = { 9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard", 95: "xz" };

export async function zipEntries(store: Store, source: Source): Promise<Entry[]> {
  const { name, object } = source;
  const archive = await asObject(store, source);
  const reader = new StoreReader(archive.store, archive.object);
  const scale = offsetOf(source.container) === undefined ? storedSize(source) / archive.object.size : undefined;
  function explain(error: unknown): never {
    if (error instanceof InputError || error instanceof TransientError || error === reader.failure) throw error;
    const { message } = error as Error;
    const fault = message.startsWith("End of central directory") ? "was cut short" : `is damaged (${message})`;
    throw new InputError(`${name} is a zip archive that ${fault}.`, FETCH_AGAIN);
  }
  async function list(): Promise<Entry[]> {
    // Nothing is extracted, so names need none of yauzl's checks.
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, archive.object.size, {
      autoClose: false,
      decodeStrings: false,
    });
    const files: yauzl.Entry[] = [];
    for await (const entry of zip.eachEntry()) files.push(entry);
    refuseOverlap(files);
    const entries = files.map((entry): Entry => {
      const path = yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
      async function open(): Promise<Source> {
        checkMethod(`${name}/${path}`, entry);
        const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
        const container = inside(source.container, containerOf(entry, fileDataStart));
        if (scale !== undefined) container.share = Math.ceil(scale * (entry.compressedSize + LOCAL_HEADER_BYTES));
        return { name: `${name}/${path}`, object, container };
      }
      return { path, size: entry.uncompressedSize, open: () => open().catch(explain) };
    });
    return entries.filter(({ path }) => !path.endsWith("/"));
  }
  return list().catch(explain);
}

/** Members that share their bytes would count the same rows many times. */
function refuseOverlap(files: yauzl.Entry[]): void {
  let end = 0;
  for (const file of files.toSorted((a, b) => a.relativeOffsetOfLocalHeader - b.relativeOffsetOfLocalHeader)) {
    if (file.relativeOffsetOfLocalHeader < end) throw new Error("members overlap");
    end = file.relativeOffsetOfLocalHeader + file.compressedSize + 1;
  }
}

function checkMethod(name: string, entry: yauzl.Entry): void {
  const method = entry.compressionMethod;
  if (entry.isEncrypted()) throw new InputError(`${name} is encrypted.`, "Unpack it with its password first.");
  if (method === STORED || method === DEFLATED) return;
  throw new InputError(
    `${name} is compressed with ${METHODS[method] ?? `method ${method}`}, and gistar reads only Deflate.`,
    "Unpack the archive first.",
  );
}

function containerOf(
  { compressedSize, compressionMethod, uncompressedSize, crc32 }: yauzl.Entry,
  start: number,
): Container {
  const deflated = compressionMethod === DEFLATED;
  return { kind: "zip", start, end: start + compressedSize, deflated, size: uncompressedSize, crc32 };
}

/** Enough for the directory of most archives, which then takes one request. */
const BLOCK_BYTES = 2 ** 17;

/** Serves yauzl's many small reads from a few large ones. */
class StoreReader extends yauzl.RandomAccessReader {
  /** The store's own error, which is no fault of the archive. */
  failure: unknown;
  readonly #store: Store;
  readonly #input: StoredObject;
  #block: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array(0) };

  constructor(store: Store, input: StoredObject) {
    super();
    this.#store = store;
    this.#input = input;
  }

  override read(buffer: Buffer, offset: number, length: number, at: number, done: (error: Error | null) => void): void {
    this.#bytes(at, length).then(
      (bytes) => {
        buffer.set(bytes, offset);
        done(bytes.length < length ? new Error("it points beyond its own end") : null);
      },
      (error) => {
        this.failure = error;
        done(error);
      },
    );
  }

  async #bytes(at: number, length: number): Promise<Uint8Array> {
    if (at >= this.#input.size) return new Uint8Array(0);
    if (at < this.#block.start || at + length > this.#block.start + this.#block.bytes.length) {
      const start = Math.max(0, Math.min(at, this.#input.size - BLOCK_BYTES));
      this.#block = { start, bytes: await this.#store.read(this.#input, start, at + Math.max(length, BLOCK_BYTES)) };
    }
    return this.#block.bytes.subarray(at - this.#block.start).subarray(0, length);
  }
}
