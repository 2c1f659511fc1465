import type { ScanReport } from "../../lib/events/batch.ts";
import { EventMaker } from "../../lib/events/event-maker.ts";
import { scanPiece } from "../../lib/events/scan.ts";
import { interpretRow } from "../../lib/input/formats/text/general.ts";
import { cutText, dialectOf } from "../../lib/input/formats/text/pieces.ts";
import { rowsOf } from "../../lib/input/formats/text/rows.ts";
import type { Columns, Piece, Table, TextLayout, ValueFormat } from "../../lib/input/table.ts";
import { fileStore } from "../../lib/store/files.ts";
import type { Store } from "../../lib/store/store.ts";

/** How many times as long the seeded tests run. GISTAR_FUZZ=100 is a thorough search. */
export const FUZZ = Number(process.env.GISTAR_FUZZ) || 1;

export interface Text {
  store: Store;
  bytes: Buffer;
  table: Table<TextLayout>;
}

export interface Shape {
  /** A column is read if its name is a role: lon, lat, point, zone, time, clock or weight. */
  names: string[];
  layout?: Partial<TextLayout>;
  values?: Partial<ValueFormat>;
}

const ROLES = ["lon", "lat", "point", "zone", "time", "clock", "weight"];

/** A table in memory, laid out as `shape` says and not as detection would have it. */
export function textOf(content: string | Buffer, { names, layout, values }: Shape): Text {
  const bytes = Buffer.from(content);
  const columns = names.flatMap((name, index) => (ROLES.includes(name) ? [[name, { index, name, reason: "" }]] : []));
  const table: Table<TextLayout> = {
    name: "test.csv",
    object: { location: "test.csv", size: bytes.length, version: "1" },
    layout: {
      format: "text",
      container: { kind: "plain" },
      encoding: "utf-8",
      separator: ",",
      dataStart: 0,
      hasHeader: true,
      ...layout,
    },
    values: { decimalComma: false, pointOrder: "lonlat", timezone: "UTC", ...values },
    names,
    columns: Object.fromEntries(columns),
    warnings: [],
  };
  return { store: storeOf(bytes), bytes, table };
}

function storeOf(bytes: Buffer): Store {
  return {
    ...fileStore,
    read: async (_, start, end) => bytes.subarray(start, end),
    open(_, start) {
      let at = start;
      return {
        // Short reads, as from a network.
        async read(into) {
          const length = bytes.copy(into, 0, at, at + 50_000);
          at += length;
          return length;
        },
        close: async () => {},
      };
    },
  };
}

function rolesOf({ lon, point, time, weight, zone }: Columns) {
  const roles = [(lon ?? point) && "lon", (lon ?? point) && "lat", time && "time", weight && "weight", zone && "zone"];
  return roles.filter((role) => role !== undefined) as ("lon" | "lat" | "time" | "weight" | "zone")[];
}

/** What a scan must find, by the general reader alone. */
export function readGenerally({ bytes, table }: Text) {
  const roles = rolesOf(table.columns);
  const found = { values: [] as number[][], records: [] as string[][], skipped: {} as Record<string, number> };
  const maker = new EventMaker(table);
  const { columns } = maker;
  let fields: string[] = [];
  const batch = {
    length: 1,
    capacity: 1,
    values: columns.map(() => new Float64Array(1)),
    irregular: true,
    misfits: new Map(),
    dictionary: () => [],
    text: (index: number) => fields[index] ?? "",
    record: () => table.names.map((_, index) => fields[index] ?? ""),
  };
  for (const row of rowsOf({ name: table.name, bytes, final: true }, table.layout.dataStart, dialectOf(table))) {
    const outcome = interpretRow(row, { table, columns });
    if (!outcome) continue;
    fields = row.fields;
    for (const [column, value] of outcome.values.entries()) batch.values[column][0] = value;
    batch.misfits = new Map(outcome.misfit ? [[0, outcome.misfit]] : []);
    const events = maker.make(batch);
    if (events.length === 0) continue;
    found.values.push(roles.map((role) => events[role][0]));
    found.records.push(events.record(0));
  }
  return { ...found, skipped: maker.report.skipped as Record<string, number> };
}

export async function scanOnePiece({ store, table }: Text, piece: Piece) {
  const roles = rolesOf(table.columns);
  const values: number[][] = [];
  const records: string[][] = [];
  const report = await scanPiece({
    store,
    table,
    piece,
    records: true,
    consumer: {
      progress() {},
      add(batch) {
        for (let row = 0; row < batch.length; row++) {
          values.push(roles.map((role) => batch[role][row]));
          records.push(batch.record(row));
        }
      },
    },
  });
  return { values, records, report };
}

/** Scans piece by piece, and like the engine redoes each that did not begin where the last one ended. */
export async function scanInPieces(text: Text, splitSize = Number.MAX_SAFE_INTEGER) {
  const found: ReturnType<typeof readGenerally> = { values: [], records: [], skipped: {} };
  const reports: ScanReport[] = [];
  let cursor = text.table.layout.dataStart;
  let redone = 0;
  for (const piece of cutText(text.table, splitSize)) {
    if (cursor >= piece.end) continue;
    let scan = await scanOnePiece(text, piece);
    if (scan.report.began !== cursor) {
      redone++;
      scan = await scanOnePiece(text, { start: cursor, end: piece.end, exact: true });
    }
    cursor = scan.report.ended;
    reports.push(scan.report);
    found.values = found.values.concat(scan.values);
    found.records = found.records.concat(scan.records);
    for (const [reason, count] of Object.entries(scan.report.skipped)) {
      found.skipped[reason] = (found.skipped[reason] ?? 0) + count;
    }
  }
  const total = (key: "rowsRead" | "generalReaderRows") => reports.reduce((sum, report) => sum + report[key], 0);
  const badRows = reports.flatMap((report) => report.badRows);
  return {
    found,
    redone,
    badRows,
    ended: cursor,
    rowsRead: total("rowsRead"),
    general: total("generalReaderRows"),
    quotedLines: reports.reduce((sum, { quotedRows }) => sum + (quotedRows?.lines ?? 0), 0),
    changedHeaders: reports.flatMap(({ changedHeader }) => (changedHeader ? [changedHeader.names] : [])),
  };
}
