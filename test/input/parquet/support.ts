import fs from "node:fs";
import path from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { scanPiece } from "../../../lib/events/scan.ts";
import { formatOf } from "../../../lib/input/formats/index.ts";
import { sampleParquet } from "../../../lib/input/formats/parquet/sample.ts";
import type { Columns, Table, ValueFormat } from "../../../lib/input/table.ts";
import { fileStore } from "../../../lib/store/files.ts";
import type { Store, StoredObject } from "../../../lib/store/store.ts";
import { sumByKey } from "../../../lib/util/numbers.ts";

export const fixture = (name: string) => path.join(import.meta.dirname, "../../fixtures/parquet", name);

/** The files that hold the rows of `trips.csv`. */
export const PYARROW_FORMS = fs.readdirSync(fixture("")).filter((name) => /(?<!projected)\.parquet$/.test(name));

const duckdb = DuckDBInstance.create(":memory:", { threads: "1", autoinstall_known_extensions: "false" }).then(
  (instance) => instance.connect(),
);

export async function sql(query: string) {
  return (await (await duckdb).runAndReadAll(query)).getRowsJS();
}

/** Has DuckDB write a query's rows into a folder, as the file's extension says. */
export function writerIn(folder: string) {
  return async (name: string, query: string, options?: string) => {
    const file = path.join(folder, name);
    await sql(`COPY (${query}) TO '${file}' ${options ? `(${options})` : ""}`);
    return file;
  };
}

async function inputOf(file: string) {
  return { ...((await fileStore.stat(file)) as StoredObject), name: path.basename(file) };
}

export const sampleOf = async (file: string, store = fileStore) => sampleParquet(store, await inputOf(file));

export type Roles = Partial<Record<keyof Columns, string>>;

/** A Parquet file or a plain CSV with the columns given by name, so that detection has no part in a test. */
export async function tableOf(file: string, roles: Roles, format: Partial<ValueFormat> = {}): Promise<Table> {
  const { name, ...object } = await inputOf(file);
  const header = file.endsWith(".csv") ? fs.readFileSync(file, "utf8").split("\n", 1)[0] : undefined;
  const names = header?.split(",") ?? (await sampleOf(file)).names;
  const columns = Object.entries(roles).map(([role, name]) => [role, { name, index: names.indexOf(name), reason: "" }]);
  return {
    name,
    object,
    layout: header
      ? {
          format: "text",
          container: { kind: "plain" },
          encoding: "utf-8",
          separator: ",",
          dataStart: header.length + 1,
          hasHeader: true,
        }
      : { format: "parquet", container: { kind: "plain" } },
    values: { decimalComma: false, pointOrder: "lonlat", dateOrder: "mdy", timezone: "UTC", ...format },
    names,
    columns: Object.fromEntries(columns),
    warnings: [],
  };
}

interface Options {
  splitSize?: number;
  records?: boolean;
  store?: Store;
}

/** Everything that a table's pieces give: each row's needed values, or its record, and what was left out. */
export async function scanAll(table: Table, { splitSize = 2 ** 40, records = false, store = fileStore }: Options = {}) {
  const { point, lon, zone, time, weight } = table.columns;
  const needed = (["lon", "lat", "zone", "time", "weight"] as const).filter(
    (_, index) => [point ?? lon, point ?? lon, zone, time, weight][index],
  );
  const rows: (number | string)[][] = [];
  const badRows: string[] = [];
  const skips = [];
  let rowsRead = 0;
  for (const piece of await formatOf(table).cut(store, table, splitSize)) {
    const report = await scanPiece({
      store,
      table,
      piece,
      records,
      consumer: {
        progress() {},
        add(batch) {
          for (let row = 0; row < batch.length; row++) {
            const values = needed.map((name) =>
              Number.isNaN(batch[name][row]) ? batch.zoneText(row) : batch[name][row],
            );
            rows.push(records ? batch.record(row) : values);
          }
        },
      },
    });
    badRows.push(...report.badRows.map(({ row, problem }) => `${rowsRead + row}: ${problem}`));
    rowsRead += report.rowsRead;
    skips.push(report.skipped);
  }
  return { rows, rowsRead, skipped: sumByKey(skips), badRows: badRows.slice(0, 5) };
}

/** The file store, with a note of each range that is read. */
export function watchedStore() {
  const reads: { start: number; end: number }[] = [];
  const store: Store = {
    ...fileStore,
    read(object, start, end) {
      reads.push({ start, end });
      return fileStore.read(object, start, end);
    },
  };
  return { store, reads, bytesRead: () => reads.reduce((total, { start, end }) => total + end - start, 0) };
}
