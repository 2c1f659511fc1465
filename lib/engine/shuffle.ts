/**
 * The shuffle's format. Each task writes one object, front to back, so that its size is not bound by memory:
 *
 *     block … | footer (JSON) | footer's length (u32) | version (u32) | magic (u32)
 *
 * Each block is padded to 8 bytes. The footer lists them and holds the task's report.
 */
import type { Block, SectionWriter } from "../analysis.ts";
import type { Sink, Store, StoredObject } from "../store/store.ts";
import { decodeJson, encodeJson, viewAs } from "../util/bytes.ts";

const MAGIC = 0x2a_69_47_89;
const VERSION = 1;
const TRAILER_BYTES = 12;
/** Enough for nearly every footer, so that it takes one request. */
const TAIL_BYTES = 32 * 1024;
const WRITE_BYTES = 256 * 1024;
const READ_BYTES = 4 * 2 ** 20;

interface Footer<Note> {
  sections: number[];
  lengths: number[];
  note: Note;
}

export interface ShuffleFile<Note> extends Footer<Note> {
  object: StoredObject;
}

function padded(length: number): number {
  return Math.ceil(length / 8) * 8;
}

export class ShuffleWriter implements SectionWriter {
  bytesWritten = 0;
  readonly #sink: Sink;
  readonly #sections: number[] = [];
  readonly #lengths: number[] = [];
  readonly #buffer = Buffer.allocUnsafeSlow(WRITE_BYTES);
  #buffered = 0;

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  /** How many have been written. */
  get blocks(): number {
    return this.#sections.length;
  }

  async write(section: number, bytes: Uint8Array): Promise<void> {
    if (bytes.length === 0) return;
    this.#sections.push(section);
    this.#lengths.push(bytes.length);
    await this.#append(bytes);
    if (bytes.length % 8 !== 0) await this.#append(new Uint8Array(8 - (bytes.length % 8)));
  }

  async commit<Note>(note: Note): Promise<void> {
    const footer = encodeJson({ sections: this.#sections, lengths: this.#lengths, note } satisfies Footer<Note>);
    await this.#append(footer);
    await this.#append(new Uint8Array(Uint32Array.of(footer.length, VERSION, MAGIC).buffer));
    await this.#flush();
    await this.#sink.commit();
  }

  async #append(bytes: Uint8Array): Promise<void> {
    this.bytesWritten += bytes.length;
    if (this.#buffered + bytes.length > WRITE_BYTES) await this.#flush();
    if (bytes.length > WRITE_BYTES) return this.#sink.write(bytes);
    this.#buffer.set(bytes, this.#buffered);
    this.#buffered += bytes.length;
  }

  async #flush(): Promise<void> {
    if (this.#buffered > 0) await this.#sink.write(this.#buffer.subarray(0, this.#buffered));
    this.#buffered = 0;
  }
}

/** Writes a file whole or not at all. `fill` gives its note. */
export async function writeShuffle<Note>(sink: Sink, fill: (output: ShuffleWriter) => Promise<Note>): Promise<Note> {
  try {
    const output = new ShuffleWriter(sink);
    const note = await fill(output);
    await output.commit(note);
    return note;
  } finally {
    await sink.discard();
  }
}

/** Reads a file's footer. Undefined if there is no such file. */
export async function openShuffle<Note>(store: Store, location: string): Promise<ShuffleFile<Note> | undefined> {
  const tail = await store.tail(location, TAIL_BYTES);
  if (!tail) return undefined;
  const { object, bytes } = tail;
  const [length, version, magic] =
    bytes.length < TRAILER_BYTES ? [] : viewAs(Uint32Array, bytes.subarray(-TRAILER_BYTES));
  if (magic !== MAGIC) throw new Error(`${location} is not a shuffle file.`);
  if (version !== VERSION) throw new Error(`${location} has shuffle version ${version}; expected ${VERSION}.`);
  const end = object.size - TRAILER_BYTES;
  const footer =
    length + TRAILER_BYTES <= bytes.length
      ? bytes.subarray(-TRAILER_BYTES - length, -TRAILER_BYTES)
      : await store.read(object, end - length, end);
  return { ...decodeJson<Footer<Note>>(footer), object };
}

/** Neighbouring blocks that one request fetches. */
export interface BlockRun {
  task: number;
  file: ShuffleFile<unknown>;
  /** Indexes of the first block and of the one after the last. */
  first: number;
  stop: number;
  start: number;
  end: number;
}

export function findRuns(
  file: ShuffleFile<unknown>,
  task: number,
  isWanted: (section: number, block: number) => boolean,
): BlockRun[] {
  const runs: BlockRun[] = [];
  let offset = 0;
  file.sections.forEach((section, block) => {
    const start = offset;
    offset += padded(file.lengths[block]);
    if (!isWanted(section, block)) return;
    const last = runs.at(-1);
    if (last?.stop === block && offset - last.start <= READ_BYTES)
      Object.assign(last, { stop: block + 1, end: offset });
    else runs.push({ task, file, first: block, stop: block + 1, start, end: offset });
  });
  return runs;
}

export async function readRun(store: Store, { task, file, first, stop, start, end }: BlockRun): Promise<Block[]> {
  const read = await store.read(file.object, start, end);
  const bytes = read.byteOffset % 8 === 0 ? read : new Uint8Array(read);
  let offset = 0;
  return file.lengths.slice(first, stop).map((length, index) => {
    const block = { task, section: file.sections[first + index], bytes: bytes.subarray(offset, offset + length) };
    offset += padded(length);
    return block;
  });
}
