/** An SQLite file, read by SQLite itself. Nothing is written to the user's file. */
import type { Database, SqlJsStatic, SqlValue } from "sql.js";
import { InputError } from "../../../errors.ts";
import type { Store } from "../../../store/store.ts";
import { viewOf } from "../../../util/bytes.ts";
import { oneAtATime } from "../../../util/concurrency.ts";
import { lightlyUsed } from "../../../util/wasm.ts";
import type { Source } from "../../codecs/container.ts";
import { asObject } from "../../codecs/unpack.ts";
import { damagedError } from "../records/chunks.ts";
import { Blocks } from "./blocks.ts";

export const KIND = "a GeoPackage or an SQLite database";
/** Where the header has the size of a page and the count of pages. */
const HEADER = { pageBytes: 16, pages: 28, bytes: 100 };
/** Detection opens a file several times in a row, so it is kept for this long after its last use. */
const KEPT_MS = 200;

export type Query = (sql: string, ...values: SqlValue[]) => SqlValue[][];

interface Kept {
  key: string;
  blocks: Blocks;
  database?: Database;
  timer?: NodeJS.Timeout;
}

let sqlite: Promise<SqlJsStatic> | undefined;
let kept: Kept | undefined;
/** One file is held at a time, however many are being detected. */
const inTurn = oneAtATime();

/** Runs some queries. `use` may be called more than once, and must not keep `query`. */
export function withDatabase<T>(store: Store, source: Source, use: (query: Query) => T): Promise<T> {
  return inTurn(async () => {
    const key = JSON.stringify([source.object, source.container]);
    clearTimeout(kept?.timer);
    if (kept?.key !== key) {
      close();
      kept = { key, blocks: await blocksOf(store, source) };
    }
    try {
      return await withEveryBlock(source, kept, use);
    } finally {
      kept.timer = setTimeout(close, KEPT_MS).unref();
    }
  });
}

function instantiateWasm(imports: object, take: (instance: unknown) => void): void {
  take(lightlyUsed("sqlite.wasm", imports));
}

async function withEveryBlock<T>({ name }: Source, file: Kept, use: (query: Query) => T): Promise<T> {
  sqlite ??= import("sql.js").then(({ default: load }) => load({ instantiateWasm } as object));
  const { Database } = await sqlite;
  const query: Query = (sql, ...values) => {
    file.database ??= new Database(file.blocks as unknown as Uint8Array);
    return file.database.exec(sql, values)[0]?.values ?? [];
  };
  for (;;) {
    let outcome: { result: T } | { error: Error };
    try {
      outcome = { result: use(query) };
    } catch (error) {
      outcome = { error: error as Error };
    }
    if (!file.blocks.hasMissed) {
      if ("result" in outcome) return outcome.result;
      const { error } = outcome;
      throw error instanceof InputError ? error : damagedError(name, KIND, `is damaged (${error.message})`);
    }
    // SQLite remembers the zeros that it was given.
    file.database?.close();
    file.database = undefined;
    await file.blocks.fetchMissed();
  }
}

function close(): void {
  kept?.database?.close();
  kept = undefined;
}

async function blocksOf(store: Store, source: Source): Promise<Blocks> {
  const file = await asObject(store, source);
  const { size } = file.object;
  if (size < HEADER.bytes) throw damagedError(source.name, KIND);
  const header = viewOf(await file.store.read(file.object, 0, HEADER.bytes));
  if (size < header.getUint32(HEADER.pages) * header.getUint16(HEADER.pageBytes)) throw damagedError(source.name, KIND);
  return new Blocks(source.name, file);
}

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
