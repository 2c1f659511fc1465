/** An SQLite file in memory, read by SQLite itself. Nothing is written to the user's file. */
import fs from "node:fs";
import type { Database, SqlJsStatic, SqlValue } from "sql.js";
import { assetPath } from "../../../assets.ts";
import { InputError } from "../../../errors.ts";
import type { Store } from "../../../store/store.ts";
import type { Source } from "../../codecs/container.ts";
import { damagedError, heldWhole } from "../records/chunks.ts";

const KIND = "a GeoPackage or an SQLite database";
/** Where the header has the versions that are 2 with a write-ahead log, the size of a page, and the count of pages. */
const HEADER = { versions: 18, pageBytes: 16, pages: 28, bytes: 100 };
/** Detection opens a file several times in a row, so it is kept for this long after its last use. */
const KEPT_MS = 200;

export type Query = (sql: string, ...values: SqlValue[]) => SqlValue[][];

let sqlite: Promise<SqlJsStatic> | undefined;
let kept: { key: string; database: Database; timer: NodeJS.Timeout } | undefined;
/** One file is held at a time, however many are being detected. */
let turn: Promise<unknown> = Promise.resolve();

/** Runs some queries. `use` must not keep `query`. */
export function withDatabase<T>(store: Store, source: Source, use: (query: Query) => T): Promise<T> {
  const result = turn.then(async () => {
    const key = JSON.stringify([source.object, source.container]);
    if (kept?.key !== key) {
      close();
      const database = await open(store, source);
      kept = { key, database, timer: setTimeout(close, KEPT_MS).unref() };
    }
    const { database, timer } = kept;
    try {
      return use((sql, ...values) => database.exec(sql, values)[0]?.values ?? []);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw damagedError(source.name, KIND, `is damaged (${(error as Error).message})`);
    } finally {
      timer.refresh();
    }
  });
  turn = result.catch(() => {});
  return result;
}

function close(): void {
  clearTimeout(kept?.timer);
  kept?.database.close();
  kept = undefined;
}

async function open(store: Store, source: Source): Promise<Database> {
  const wasmBinary = (): ArrayBuffer => fs.readFileSync(assetPath("sqlite.wasm")) as unknown as ArrayBuffer;
  sqlite ??= import("sql.js").then(({ default: load }) => load({ wasmBinary: wasmBinary() }));
  const [{ Database }, bytes] = await Promise.all([sqlite, heldWhole(store, source, KIND)]);
  if (bytes.length < HEADER.bytes) throw damagedError(source.name, KIND);
  const pageBytes = bytes.readUInt16BE(HEADER.pageBytes);
  if (bytes.length < bytes.readUInt32BE(HEADER.pages) * pageBytes) throw damagedError(source.name, KIND);
  bytes.fill(1, HEADER.versions, HEADER.versions + 2);
  // It takes a slice of what it is given, which of a Buffer is no copy.
  return new Database(bytes);
}

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
