/** A Parquet file ends with its table of contents: the columns' types, and where each row group keeps each column. */
import type { CompressionCodec } from "hyparquet";
import { CompressionCodecs } from "hyparquet/src/constants.js";
import { parquetMetadata } from "hyparquet/src/metadata.js";
import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import { holding, type Tail } from "../../../store/holding.ts";
import { isS3, type Store, type StoredObject } from "../../../store/store.ts";
import { sum } from "../../../util/numbers.ts";
import { grouped } from "../../../util/words.ts";
import { checkSize, damagedError, decoding, FETCH_AGAIN, unreadableError } from "./faults.ts";
import { sharedKernel } from "./kernel.ts";
import { type Field, fieldsOf } from "./schema.ts";
import { EMPTY_LIST, type Struct, skim } from "./thrift.ts";

export interface ParquetFile {
  store: Store;
  object: StoredObject;
  name: string;
}

/** One leaf column's pages in one row group. */
export interface Chunk {
  start: number;
  end: number;
  codec: CompressionCodec;
  /** Nulls count too. Outside lists there is one for each row. */
  values: number;
  /** As skimmed from `Footer.bytes`. */
  statistics?: Struct;
}

export interface RowGroup {
  /** Around its first and its last column, between which nearly every writer puts the others. */
  start: number;
  end: number;
  rows: number;
  /** By `Leaf.index`. Nearly all of a footer describes chunks, so each is read only when it is asked for. */
  chunk(index: number): Chunk;
}

export interface Footer {
  fields: Field[];
  /** Those that have rows, in the order of their bytes. */
  groups: RowGroup[];
  bytes: Uint8Array;
  /** The first read, which on S3 also holds the last row groups. */
  tail: Tail;
}

const MAGIC = "PAR1";
const ENCRYPTED_MAGIC = "PARE";
/** The footer's length and the magic. */
const TRAILER_BYTES = 8;
/** Holds the footer of all but large files, which then take a second request. */
const FIRST_READ_BYTES = { file: 2 ** 16, s3: 2 ** 20 };
/** On S3, a file up to this size takes one request, and so does the sample of such a row group. */
export const WHOLE_BYTES = 2 ** 22;

/** Field ids in parquet.thrift, of FileMetaData, RowGroup, ColumnChunk and ColumnMetaData. */
const IDS = {
  file: { groups: 4 },
  group: { chunks: 1, rows: 3 },
  chunk: { otherFile: 1, pages: 3, encryption: 8 },
  pages: { codec: 4, values: 5, bytes: 7, data: 9, dictionary: 11, statistics: 12 },
};

/** A chunk lies in a list in a row group, in a list in the footer. */
const CHUNK_DEPTH = 4;

/** A thread's next calls are mostly about the same files: to cut them after sampling them, or to scan another piece. */
const recent: Footer[] = [];
const RECENT = { files: 64, bytes: 2 ** 22 };

export async function readFooter(file: ParquetFile): Promise<Footer> {
  const { name, object } = file;
  const known = recent.find(
    ({ tail }) => tail.object.location === object.location && tail.object.version === object.version,
  );
  if (known) return known;
  const tail = await fetchTail(file);
  const bytes = await fetchFooter(file, tail);
  const footer = { ...decoding(name, () => interpret(file, bytes)), tail: { object, bytes: tail } };
  const held = (): number => sum(recent.map((each) => each.bytes.length + each.tail.bytes.length));
  while (recent.length >= RECENT.files || held() > RECENT.bytes) recent.shift();
  recent.push(footer);
  return footer;
}

/** The file, with what came along with its footer at hand. */
export function withTail(file: ParquetFile, { tail }: Footer): ParquetFile {
  return { ...file, store: holding(file.store, tail) };
}

function fetchTail({ store, object }: ParquetFile): Promise<Uint8Array> {
  const onS3 = object.size <= WHOLE_BYTES ? object.size : FIRST_READ_BYTES.s3;
  const length = isS3(object.location) ? onS3 : FIRST_READ_BYTES.file;
  return store.read(object, Math.max(0, object.size - length), object.size);
}

async function fetchFooter({ store, object, name }: ParquetFile, tail: Uint8Array): Promise<Uint8Array> {
  const trailer = Buffer.from(tail.subarray(-TRAILER_BYTES));
  const magic = object.size < MAGIC.length + TRAILER_BYTES ? "" : trailer.toString("latin1", 4);
  if (magic === ENCRYPTED_MAGIC) throw unreadableError(name, "is encrypted");
  if (magic !== MAGIC) {
    throw new InputError(`${name} is a Parquet file that was cut short: its footer is missing.`, FETCH_AGAIN);
  }
  const length = trailer.readUInt32LE(0) + TRAILER_BYTES;
  if (length > object.size) throw damagedError(name, "its footer is longer than the file");
  checkSize(name, "footer", length, LIMITS.parquetFooterBytes);
  return length <= tail.length ? tail.subarray(-length) : store.read(object, object.size - length, object.size);
}

function interpret(file: ParquetFile, footer: Uint8Array): Omit<Footer, "tail"> {
  const kernel = sharedKernel();
  const address = kernel.put("stored", footer);
  function endOf(position: number): number {
    const end = kernel.passes.endOfStruct(address + position, address + footer.length);
    if (end === 0) throw new Error("its footer is unreadable");
    return end - address;
  }
  const { fields, spans } = skim(footer, 0, { depth: CHUNK_DEPTH, endOf });
  const [start, end] = spans[IDS.file.groups];
  // hyparquet reads the rest: the schema and the notes.
  const rest = Buffer.concat([footer.subarray(0, start), EMPTY_LIST, footer.subarray(end)]);
  rest.writeUInt32LE(rest.length - TRAILER_BYTES, rest.length - TRAILER_BYTES);
  const metadata = parquetMetadata(rest, { geoparquet: false });
  const width = metadata.schema.filter(({ type }) => type).length;
  if (width > LIMITS.columns) {
    throw new InputError(
      `${file.name} has ${grouped(width)} columns, over the limit of ${grouped(LIMITS.columns)}.`,
      "Write it again with only the columns you need.",
    );
  }
  const groups = (fields[IDS.file.groups] as Struct[])
    .filter((group) => Number(group[IDS.group.rows]) > 0)
    .map((group) => {
      const positions = group[IDS.group.chunks] as number[];
      if (positions.length !== width) throw new Error("a row group has other columns than the file");
      const chunks: Chunk[] = [];
      const chunk = (index: number): Chunk =>
        (chunks[index] ??= decoding(file.name, () => chunkOf(file, skim(footer, positions[index]).fields)));
      const [first, last] = [chunk(0), chunk(width - 1)];
      const [start, end] = [Math.min(first.start, last.start), Math.max(first.end, last.end)];
      return { start, end, rows: Number(group[IDS.group.rows]), chunk };
    });
  if (countRows(groups) < metadata.num_rows) throw new Error("its row groups hold fewer rows than it declares");
  return { fields: fieldsOf(metadata), groups: groups.sort((a, b) => a.start - b.start), bytes: footer };
}

function chunkOf({ name, object }: ParquetFile, chunk: Struct): Chunk {
  if (chunk[IDS.chunk.encryption]) throw unreadableError(name, "is encrypted");
  if (chunk[IDS.chunk.otherFile]) {
    throw new InputError(`${name} only lists other Parquet files, and has no rows of its own.`, "Name those files.");
  }
  const pages = chunk[IDS.chunk.pages] as number[];
  const dictionary = pages[IDS.pages.dictionary];
  const data = pages[IDS.pages.data];
  // Some writers say 0 for no dictionary.
  const start = dictionary && dictionary < data ? dictionary : data;
  const end = start + pages[IDS.pages.bytes];
  if (!(start >= MAGIC.length && start < end && end <= object.size)) throw new Error("a column lies outside the file");
  const statistics = (pages as Struct)[IDS.pages.statistics] as Struct | undefined;
  return { start, end, statistics, codec: CompressionCodecs[pages[IDS.pages.codec]], values: pages[IDS.pages.values] };
}

export function countRows(groups: RowGroup[]): number {
  return sum(groups.map(({ rows }) => rows));
}
