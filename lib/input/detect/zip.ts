import yauzl from "yauzl";
import { InputError, TransientError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";
import { fill, openText } from "../codecs/open.ts";
import type { Container, Input } from "../table.ts";
import { SAVE_AS_CSV } from "./content.ts";
import { findEarlierResults, onlyResultsError, passedOverResults, RESULT_HEAD_BYTES } from "./earlier-results.ts";
import { sift } from "./non-tables.ts";

export interface Member {
  name: string;
  container: Container;
}

const STORED = 0;
const DEFLATED = 8;
const METHODS: Record<number, string> = { 9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard", 95: "xz" };

/** Formats that are zip archives inside, by a member that gives them away. */
const DISGUISES: [member: RegExp, kind: string, remedy: string][] = [
  [/^xl\/workbook\.(?:xml|bin)$/, "an Excel workbook", SAVE_AS_CSV],
  [/^content\.xml$/, "an OpenDocument file", SAVE_AS_CSV],
  [/^Index\/Document\.iwa$/, "a Numbers document", SAVE_AS_CSV],
  [/^(?:word\/document|ppt\/presentation)\.xml$/, "an Office document", "Name a CSV or Parquet file."],
  [/^doc\.kml$/, "a KMZ file", "Export its points as CSV or Parquet."],
];

/** The members of a zip archive that may be tables, in the archive's order. */
export async function listMembers(store: Store, input: Input): Promise<{ members: Member[]; warnings: string[] }> {
  const reader = new StoreReader(store, input);
  try {
    // Nothing is extracted, so names need none of yauzl's checks.
    const options = { autoClose: false, decodeStrings: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, input.size, options);
    const files: { path: string; entry: yauzl.Entry }[] = [];
    for await (const entry of zip.eachEntry()) {
      const path = yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
      const disguise = DISGUISES.find(([member]) => member.test(path));
      if (disguise) throw new InputError(`${input.name} is ${disguise[1]}.`, disguise[2]);
      if (!path.endsWith("/")) files.push({ path, entry });
    }
    const { tables, warnings } = sift(files, ({ path }) => path, input.name);
    async function memberOf({ path, entry }: (typeof files)[number]): Promise<Member> {
      const name = `${input.name}/${path}`;
      checkMethod(name, entry);
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      return { name, container: containerOf(entry, fileDataStart) };
    }
    const results = await findEarlierResults(
      tables.map(({ path }) => path),
      async (wanted) => {
        const file = files.find(({ path }) => path === wanted);
        return file && headOf(store, input, await memberOf(file));
      },
    );
    const members: Member[] = [];
    for (const file of tables) if (!results.has(file.path)) members.push(await memberOf(file));
    const passed = tables.filter(({ path }) => results.has(path)).map(({ path }) => `${input.name}/${path}`);
    if (members.length === 0)
      throw onlyResultsError(input.name, passed, "To read that, unpack it and name result.csv alone.");
    if (passed.length > 0) warnings.push(passedOverResults(passed));
    refuseOverlap(members);
    return { members, warnings };
  } catch (error) {
    if (error instanceof InputError || error instanceof TransientError || error === reader.failure) throw error;
    const { message } = error as Error;
    const fault = message.startsWith("End of central directory") ? "was cut short" : `is damaged (${message})`;
    throw new InputError(`${input.name} is a zip archive that ${fault}.`, "Download or copy it again.");
  }
}

async function headOf(store: Store, object: Input, { name, container }: Member): Promise<string> {
  const stream = openText(store, { name, object, layout: { container, encoding: "utf-8" } }, { start: 0 });
  try {
    const head = Buffer.allocUnsafe(RESULT_HEAD_BYTES);
    return head.toString("utf8", 0, await fill(stream, head));
  } finally {
    await stream.close();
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

/** Members that share their bytes would count the same rows many times. */
function refuseOverlap(members: Member[]): void {
  const spans = members.flatMap(({ container }) => (container.kind === "zip" ? [container] : []));
  spans.sort((a, b) => a.start - b.start);
  if (spans.some(({ start }, index) => index > 0 && start < spans[index - 1].end)) throw new Error("members overlap");
}

/** Enough for the directory of most archives, which then takes one request. */
const BLOCK_BYTES = 2 ** 17;

/** Serves yauzl's many small reads from a few large ones. */
class StoreReader extends yauzl.RandomAccessReader {
  /** The store's own error, which is no fault of the archive. */
  failure: unknown;
  readonly #store: Store;
  readonly #input: Input;
  #block: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array(0) };

  constructor(store: Store, input: Input) {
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
