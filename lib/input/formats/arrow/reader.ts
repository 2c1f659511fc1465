import { CompressionType, setCompressionCodec, type Table, tableFromIPC } from "@uwdata/flechette";
import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { Store } from "../../../store/store.ts";
import { oneAtATime } from "../../../util/concurrency.ts";
import type { Source } from "../../codecs/container.ts";
import { decompressLz4Frame } from "../../codecs/lz4.ts";
import { type Decompress, decompressorOf } from "../parquet/codecs.ts";
import { damagedError, heldWhole, tooLargeError } from "../records/chunks.ts";
import type { Cell, Reading, RecordReader, Row } from "../records/reader.ts";
import { columnsOf } from "./columns.ts";

const KIND = "an Arrow file";
const FILE_MARK = "ARROW1";
const ROWS_AT_ONCE = 2_000;
const EXACTLY = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };

export const arrowReader: RecordReader = {
  async open(store, source) {
    const columns = columnsOf(await load(store, source));
    const index = columns.findIndex(({ geometry }) => geometry);
    const geometry = index < 0 ? undefined : { index, ...columns[index].geometry };
    return { layout: {}, names: columns.map(({ name }) => name), geometry };
  },
  rows,
};

function explained(error: unknown, { name }: Source): InputError {
  return error instanceof InputError
    ? error
    : damagedError(name, KIND, `is damaged or cut short (${(error as Error).message})`);
}

/** One file is loaded at a time, however many are being detected. */
const inTurn = oneAtATime();

function load(store: Store, source: Source): Promise<Table> {
  return inTurn(async () =>
    decode(source, await heldWhole(store, source, KIND), await decompressorOf("ZSTD", source.name)),
  );
}

function decode(source: Source, bytes: Buffer, zstd: Decompress): Table {
  const holdsMark = (at: number): boolean => bytes.toString("latin1", at, at + FILE_MARK.length) === FILE_MARK;
  if (holdsMark(0) && !holdsMark(bytes.length - FILE_MARK.length)) throw damagedError(source.name, KIND);
  let held = bytes.length;
  const counting =
    (decompress: Decompress): Decompress =>
    (input, length) => {
      held += length;
      if (held > LIMITS.heldBytes) throw tooLargeError(source.name, `${KIND}, once unpacked,`);
      const output = decompress(input, length);
      if (output.length !== length) throw new Error("a buffer has the wrong length");
      return output;
    };
  const encode = (input: Uint8Array): Uint8Array => input;
  setCompressionCodec(CompressionType.LZ4_FRAME, { encode, decode: counting(decompressLz4Frame) });
  setCompressionCodec(CompressionType.ZSTD, {
    encode,
    decode: counting((input, length) => zstd(input, length).slice()),
  });
  try {
    const table = tableFromIPC(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), EXACTLY);
    if (table.numCols === 0 || table.numRows > 8 * held) throw new Error("its header does not fit its data");
    return table;
  } catch (error) {
    throw explained(error, source);
  }
}

async function* rows({ store, source, wanted, piece, progress }: Reading<unknown>): AsyncGenerator<Row[]> {
  const table = await load(store, source);
  const columns = columnsOf(table);
  for (let first = 0; first < table.numRows; first += ROWS_AT_ONCE) {
    const length = Math.min(ROWS_AT_ONCE, table.numRows - first);
    const batch = Array.from({ length }, (): Cell[] => new Array(columns.length));
    try {
      for (const index of wanted) {
        const { top, cellOf } = columns[index];
        const values = table.getChildAt(top);
        for (let row = 0; row < length; row++) batch[row][index] = cellOf(values.at(first + row));
      }
    } catch (error) {
      throw explained(error, source);
    }
    const bytesBefore = (row: number): number => Math.round((piece.end * row) / table.numRows);
    progress(bytesBefore(first + length) - bytesBefore(first));
    yield batch;
  }
}
