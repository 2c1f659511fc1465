/** A shapefile is its shapes in `.shp` and, record for record, their fields in `.dbf`. */
import { InputError } from "../../../errors.ts";
import type { Store } from "../../../store/store.ts";
import { counted } from "../../../util/words.ts";
import type { Source } from "../../codecs/container.ts";
import { headOf } from "../../codecs/unpack.ts";
import type { TableSource } from "../format.ts";
import { chunksOf } from "../records/chunks.ts";
import { type Cell, type Opened, type Reading, type RecordReader, type Row, unusedName } from "../records/reader.ts";
import { type DbfHeader, dbfRecords, readDbfHeader } from "./dbf.ts";
import { shapesOf } from "./shp.ts";

export const shapefileReader: RecordReader = { open, rows };

async function textOf(store: Store, source: Source | undefined): Promise<string | undefined> {
  return (source && (await headOf(store, source)).toString().trim()) || undefined;
}

async function dbfOf(store: Store, { name, companions = {} }: TableSource): Promise<[Source, DbfHeader]> {
  const { dbf, cpg } = companions;
  if (dbf) return [dbf, await readDbfHeader(store, dbf, await textOf(store, cpg))];
  throw new InputError(
    `${name} is a shapefile without its .dbf file, which holds its columns.`,
    "Keep the .shp, .dbf and .prj files side by side under one name, or zip them together. Of loose files, upload the .shp last.",
  );
}

async function open(store: Store, source: TableSource): Promise<Opened<unknown>> {
  const [, { fields }] = await dbfOf(store, source);
  const own = fields.map(({ name }) => name);
  const crs = await textOf(store, source.companions?.prj);
  const geometry = { index: own.length, ...(crs ? { crs } : { lacks: "its .prj file" }) };
  return { layout: {}, names: [...own, unusedName("geometry", own)], geometry };
}

async function* rows({ store, source, wanted, progress }: Reading<unknown>): AsyncGenerator<Row[]> {
  const [dbf, header] = await dbfOf(store, source);
  const column = header.fields.length;
  const shapes = shapesOf(source.name, chunksOf(store, source, { progress }));
  const mismatch = (more: string): InputError =>
    new InputError(
      `${source.name} has ${more} shapes than the ${counted(header.records, "record")} of its .dbf file.`,
      "The two are not from one export: download or copy all the shapefile's files again.",
    );
  let held: Cell[] = [];
  let next = 0;
  async function readShapes(): Promise<boolean> {
    while (next === held.length) {
      const { done, value } = await shapes.next();
      if (done) return false;
      [held, next] = [value, 0];
    }
    return true;
  }
  try {
    for await (const records of dbfRecords(store, dbf, header, wanted)) {
      let batch: Row[] = [];
      for (const cells of records) {
        if (next === held.length) {
          // Outlines can be large, so they are passed on as they come.
          yield batch;
          batch = [];
          if (!(await readShapes())) throw mismatch("fewer");
        }
        const shape = held[next++];
        if (!cells) continue;
        cells[column] = shape;
        batch.push(cells);
      }
      yield batch;
    }
    if (await readShapes()) throw mismatch("more");
  } finally {
    await shapes.return(undefined);
  }
}
