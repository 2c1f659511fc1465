import { isS3, type Store } from "../../../store/store.ts";
import { clamp } from "../../../util/numbers.ts";
import { offsetOf, storedSize } from "../../codecs/container.ts";
import { asObject } from "../../codecs/unpack.ts";
import type { ReadReport, Scan } from "../../columns.ts";
import type { Piece, Table } from "../../table.ts";
import { type Reading, readerOf } from "./chunk-bytes.ts";
import { BatchFiller } from "./columns.ts";
import { countRows, type Footer, type ParquetFile, type RowGroup, readFooter, withTail } from "./footer.ts";
import { type PageKernel, withKernels } from "./kernel.ts";
import { KernelReader } from "./kernel-reader.ts";
import { type FieldReader, inStep, openField } from "./readers.ts";
import { rangeOf, standInTimes } from "./statistics.ts";

/** On S3: requests under way for each column, so that their delay passes while earlier pages are decoded. */
const WINDOWS = 3;
/** All columns share the `total`, so that a wide table's records take little more memory than a narrow one's. */
const WINDOW_BYTES = { least: 2 ** 16, most: 2 ** 22, total: 2 ** 26 };
/** A file is read when it is needed, and no more at a time than the processor's cache holds. */
const FILE_WINDOW_BYTES = 2 ** 18;

/** Runs of whole row groups. A group belongs to the piece in which it starts. */
export async function cutParquet(store: Store, table: Table, splitSize: number): Promise<Piece[]> {
  if (isPacked(table)) return [{ start: 0, end: table.object.size, exact: true }];
  const file = await fileOf(store, table);
  const { object } = file;
  const starts = [0];
  if (object.size > splitSize) {
    const { groups } = await readFooter(file);
    // Cuts follow multiples of the size, so that rounding up to whole groups does not leave the last piece short.
    const share = (offset: number) => Math.floor(offset / splitSize);
    for (const { start } of groups.slice(1)) if (share(start) > share(starts[starts.length - 1])) starts.push(start);
  }
  return starts.map((start, index) => ({ start, end: starts[index + 1] ?? object.size, exact: true }));
}

export async function scanParquet(scan: Scan): Promise<ReadReport> {
  const { store, table, piece, columns, records, consumer } = scan;
  const file = await fileOf(store, table);
  const footer = await readFooter(file);
  const groups = footer.groups.filter(({ start }) => isPacked(table) || (start >= piece.start && start < piece.end));
  const needed = new Set(columns.map(({ index }) => index));
  const wanted = [...footer.fields.entries()].filter(([index]) => records || needed.has(index));
  const leaves = wanted.flatMap(([, field]) => field.leaves);
  const share = Math.floor(WINDOW_BYTES.total / WINDOWS / leaves.length);
  const bytes = clamp(share, WINDOW_BYTES.least, WINDOW_BYTES.most);
  const window = isS3(file.object.location)
    ? { bytes, count: WINDOWS }
    : { bytes: Math.min(bytes, FILE_WINDOW_BYTES), count: 1 };
  const filler = new BatchFiller(columns, consumer.steps);

  const { start: began, end: ended } = piece;
  // Progress counts the columns that are passed over too, so that it adds up to the file's size.
  const stored = isPacked(table)
    ? storedSize({ object: table.object, container: table.layout.container })
    : ended - began;
  const bytesPerRow = stored / countRows(groups);
  let rowsRead = 0;
  function moveOn(rows: number): void {
    consumer.progress(Math.round((rowsRead + rows) * bytesPerRow) - Math.round(rowsRead * bytesPerRow));
    rowsRead += rows;
  }
  const isWanted = (group: RowGroup): boolean =>
    consumer.skipping?.isWanted((column) => rangeOf(footer, group, columns[column])) ?? true;
  const runs = runsOf(groups, isWanted);
  const read = readerOf(
    withTail(file, footer),
    runs.flatMap((run) => (run.wanted ? run.groups : [])),
    leaves,
  );
  for (const run of runs) {
    if (!run.wanted) {
      consumer.skipping?.passOver(countRows(run.groups));
      moveOn(countRows(run.groups));
      continue;
    }
    const reading = { name: file.name, read, groups: run.groups, window };
    await withKernels(async (borrow) => {
      const fields: FieldReader[] = [];
      for (const [index] of wanted) fields[index] = openColumn(index, { scan, footer, reading, borrow });
      filler.readFrom(fields);
      for await (const count of inStep(reading, fields)) {
        filler.fill(count);
        const pending = consumer.add(filler.batch);
        if (pending) await pending;
        moveOn(count);
      }
    });
  }
  return { began, ended, rowsRead, generalReaderRows: 0 };
}

interface Opening {
  scan: Scan;
  footer: Footer;
  reading: Reading;
  borrow(): PageKernel | undefined;
}

/** The kernel reads the columns that are wanted only as numbers or times. */
function openColumn(index: number, { scan, footer, reading, borrow }: Opening): FieldReader {
  const { columns, records, consumer } = scan;
  const uses = columns.filter((column) => column.index === index);
  const field = footer.fields[index];
  if (records || uses.some(({ type }) => type === "text")) return openField(reading, field);
  const { steps } = consumer;
  const isOneStep = uses.length === 1 && steps?.column === uses[0] ? steps.isOneStep : undefined;
  return openField(reading, field, (leaf) => {
    const kernel = borrow();
    return (
      kernel && new KernelReader(reading, leaf, kernel, isOneStep && standInTimes(footer, leaf, uses[0], isOneStep))
    );
  });
}

/** It is then held in memory, by the one mapper that reads all of it. */
function isPacked({ layout }: Table): boolean {
  return offsetOf(layout.container) === undefined;
}

async function fileOf(store: Store, { name, object, layout }: Table): Promise<ParquetFile> {
  return { ...(await asObject(store, { name, object, container: layout.container })), name };
}

/** Neighbouring groups are read together, so that the next is fetched while one is decoded. */
function runsOf(groups: RowGroup[], isWanted: (group: RowGroup) => boolean): { wanted: boolean; groups: RowGroup[] }[] {
  const runs: { wanted: boolean; groups: RowGroup[] }[] = [];
  for (const group of groups) {
    const wanted = isWanted(group);
    if (runs.at(-1)?.wanted !== wanted) runs.push({ wanted, groups: [] });
    runs[runs.length - 1].groups.push(group);
  }
  return runs;
}
