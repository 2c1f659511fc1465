/** Says why a selection left no event. */
import { InputError } from "../errors.ts";
import type { NamedColumn, Table } from "../input/table.ts";
import type { Selecting } from "../options/selecting.ts";
import { columnsIn, operandsOf, parseWhere, testsIn } from "../options/where/parse.ts";
import type { Store } from "../store/store.ts";
import { isoTime } from "../time/clock.ts";
import { sum } from "../util/numbers.ts";
import { nearestTo } from "../util/spelling.ts";
import { counted, listed, quoted } from "../util/words.ts";
import type { ScanReport } from "./batch.ts";
import { asLiteral, type ColumnValues, commonestValues, listValues } from "./commonest.ts";

const SHOWN = { columns: 6, values: 8 };

/** Throws if the selection keeps nothing, or cannot be made. `tables` are those that it was applied to. */
export async function checkSelection(
  store: Store,
  settings: Selecting,
  tables: Table[],
  scans: ScanReport[],
): Promise<void> {
  const reports = scans.flatMap(({ selection }) => selection ?? []);
  const rows = sum(scans.map(({ selection, rowsRead }) => (selection ? rowsRead : 0)));
  const { where, hours, days, start, end } = settings;
  if (where !== undefined && rows > 0 && reports.every(({ matched }) => matched === 0)) {
    const largest = tables.reduce((a, b) => (b.object.size > a.object.size ? b : a));
    throw await noMatchError(store, largest, { where, rows });
  }
  const times = reports.flatMap(({ span }) => span ?? []).sort((a, b) => a - b);
  if (times.length === 0) return;
  if (hours !== undefined && !reports.some(({ hasClock }) => hasClock)) {
    throw new InputError(
      `--hours needs times of day, and every time in ${quoted(tables[0].columns.time?.name ?? "")} is midnight.`,
      "If another column has the time of day, name both with --time DATE,CLOCK.",
    );
  }
  if (reports.some(({ kept }) => kept > 0)) return;
  const flags = Object.entries({ hours, days, start, end }).flatMap(([name, value]) =>
    value ? `--${name} ${value}` : [],
  );
  throw new InputError(
    `No event is left by ${flags.join(" ")}. The events${where ? " that --where keeps" : ""} run from ${isoTime(times[0])} to ${isoTime(times[times.length - 1])}.`,
    "Choose other times. Times with an offset are converted to --timezone, which is UTC unless given.",
  );
}

async function noMatchError(
  store: Store,
  table: Table,
  { where, rows }: { where: string; rows: number },
): Promise<InputError> {
  const expression = parseWhere(where);
  const named = table.named ?? [];
  const found = await commonestValues(
    store,
    table,
    named.map(({ index }) => index),
  );
  const lines = columnsIn(expression).map((name, place) => {
    const texts = testsIn(expression)
      .filter((test) => operandsOf(test).some(({ is, text }) => is === "column" && text === name))
      .flatMap((test) =>
        test.is === "like"
          ? test.pattern.replaceAll("%", "")
          : operandsOf(test).flatMap(({ is, text }) => (is === "text" ? text : [])),
      );
    return describeColumn(named[place], found.columns[place], texts.slice(0, SHOWN.values));
  });
  const among = found.isWhole ? table.name : `${counted(found.rows, "row")} of ${table.name}`;
  const values =
    lines.length > 0
      ? ` The commonest values in ${among}:\n${[...new Set(lines)].slice(0, SHOWN.columns).join("")}`
      : "";
  return new InputError(
    `--where keeps none of the ${counted(rows, "row")}.${values}`,
    "Text must match in case too, unless you use ilike. gistar inspect shows every column.",
  );
}

/** `texts` are what the filter compares it with. */
function describeColumn({ name, kind }: NamedColumn, values: ColumnValues, texts: string[]): string {
  const known = values.counts.flatMap(([value]) => value ?? []);
  const absent = kind === "text" ? texts.filter((text) => !known.includes(text)) : [];
  const near = [...new Set(absent.flatMap((text) => nearestTo(text, known)))].slice(0, SHOWN.values / 2);
  const hint =
    near.length > 0 ? `\n    nearest to what was asked: ${listed(near.map((value) => asLiteral(value, false)))}` : "";
  return `  ${quoted(name)}: ${listValues(values, { most: SHOWN.values, isNumber: kind === "number" })}${hint}\n`;
}
