import { InputError } from "../../../lib/errors.ts";
import { scanPiece } from "../../../lib/events/scan.ts";
import { detectTables } from "../../../lib/input/detect.ts";
import { formatOf } from "../../../lib/input/formats/index.ts";
import { resolveInputs } from "../../../lib/input/resolve.ts";
import type { Needs, ReadSettings, Table } from "../../../lib/input/table.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { sumByKey } from "../../../lib/util/numbers.ts";

export type Asked = Partial<ReadSettings> & { needs?: Partial<Needs> };

export const PLANE = { needs: { degrees: false, time: false } };

/** The tables in some files, as `hotspots` would want them unless `needs` says otherwise. */
export async function detect(files: string | string[], { needs, ...settings }: Asked = {}, store = fileStore) {
  const requests = [files].flat().map((location) => ({ location }));
  return detectTables(store, await resolveInputs(store, requests), {
    needs: { place: "coordinates", degrees: true, time: true, records: false, ...needs },
    settings: { event: "pickup", timezone: "UTC", ...settings },
  });
}

/** The names of the columns taken: the place, then the time, then the weight. */
export function taken({ columns }: Table) {
  return Object.values(columns).map(({ name }) => name);
}

/** Every usable row, as its place and then its time and weight where those are read. */
export async function read(files: string | string[], asked: Asked = {}) {
  const tables = await detect(files, asked);
  const events: (number | string)[][] = [];
  const reports = [];
  for (const table of tables) {
    const { zone, time, weight } = table.columns;
    const add: Parameters<typeof scanPiece>[0]["consumer"]["add"] = (batch) => {
      for (let row = 0; row < batch.length; row++) {
        events.push([
          ...(zone ? [batch.zone[row]] : [batch.lon[row], batch.lat[row]]),
          ...(time ? [new Date(batch.time[row]).toISOString().slice(0, 19)] : []),
          ...(weight ? [batch.weight[row]] : []),
        ]);
      }
    };
    for (const piece of await formatOf(table).cut(fileStore, table, 2 ** 40)) {
      const consumer = { add, progress() {} };
      reports.push(await scanPiece({ store: fileStore, table, piece, records: false, consumer }));
    }
  }
  const warnings = tables.flatMap((table) => table.warnings);
  return { tables, events, warnings, skipped: sumByKey(reports.map(({ skipped }) => skipped)) };
}

/** The message with which some files are refused. */
export async function refusal(files: string | string[], asked: Asked = {}) {
  const outcome = await read(files, asked).catch((error) => error);
  if (outcome instanceof InputError) return outcome.message;
  throw outcome instanceof Error ? outcome : new Error(`Not refused: took ${outcome.tables.map(taken)}.`);
}

export function lines(...rows: (string | string[])[]) {
  return `${rows.flat().join("\n")}\n`;
}

export function repeated(count: number, row: (index: number) => string) {
  return Array.from({ length: count }, (_, index) => row(index));
}

/** The settings that some flags stand for, each of which has a value. */
export function asFlagged(words: string[]): Record<string, string> {
  const keyOf = (flag: string) => flag.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  return Object.fromEntries(words.flatMap((word, at) => (at % 2 ? [] : [[keyOf(word), words[at + 1]]])));
}
