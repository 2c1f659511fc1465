/** Which events a run is about. */
import type { Needs, Table } from "../input/table.ts";
import { DAY, MINUTE } from "../input/values/calendar.ts";
import { parseSpan } from "../options/quantities.ts";
import type { Selecting } from "../options/selecting.ts";
import { parseDays, parseHours } from "../options/week.ts";
import { columnsIn, parseWhere } from "../options/where/parse.ts";
import type { SelectionReport } from "./batch.ts";
import type { RowFilter } from "./filter/truth.ts";

/** The first `count` of `rows` are indexes of `times`. */
interface TimedRows {
  times: Float64Array;
  rows: Int32Array;
  count: number;
}

export interface Selection {
  /** The filter's columns are read after `first` others. Throws if the table's columns do not suit it. */
  filterFor?(table: Table, first: number): RowFilter;
  /** Moves the rows whose times are wanted to the front, and returns how many they are. */
  keepTimes?(timed: TimedRows, report: SelectionReport): number;
}

/** 1970-01-01 was a Thursday. */
const FIRST_WEEKDAY = 3;
const MINUTES = DAY / MINUTE;

/** The bounds of the period, unless the analysis applies them itself. */
function boundsOf({ start, end }: Selecting, { ownPeriod }: Needs): { from: number; to: number } {
  const [from, to] = ownPeriod ? [] : [parseSpan(start)?.first, parseSpan(end)?.last];
  return { from: from ?? -Infinity, to: to ?? Infinity };
}

function judgesTimes(settings: Selecting, needs: Needs): boolean {
  const { from, to } = boundsOf(settings, needs);
  return (settings.hours ?? settings.days) !== undefined || from > -Infinity || to < Infinity;
}

/** What must be read for an analysis and the selection together. */
export function withSelection(needs: Needs, settings: Selecting): Needs {
  const named = settings.where === undefined ? undefined : columnsIn(parseWhere(settings.where));
  if (!judgesTimes(settings, needs)) return { ...needs, named };
  const { from, to } = boundsOf(settings, needs);
  const atMidnights = settings.hours === undefined && [from, to + 1].every((edge) => !(edge % DAY));
  return { ...needs, named, time: true, wholeDays: atMidnights && (!needs.time || needs.wholeDays) };
}

/** Undefined where every event is wanted. */
export async function selectionOf(settings: Selecting, needs: Needs): Promise<Selection | undefined> {
  const keepTimes = judgesTimes(settings, needs) ? timeKeeper(settings, needs) : undefined;
  if (settings.where === undefined) return keepTimes && { keepTimes };
  const { bindFilter } = await import("./filter/bind.ts");
  const expression = parseWhere(settings.where);
  return { keepTimes, filterFor: (table, first) => bindFilter(expression, table, first) };
}

function timeKeeper(settings: Selecting, needs: Needs): Selection["keepTimes"] {
  const { from, to } = boundsOf(settings, needs);
  const minutes = parseHours(settings.hours ?? "0-24") as Uint8Array;
  const weekdays = parseDays(settings.days ?? "mon-sun") as Uint8Array;
  return ({ times, rows, count }, report) => {
    let [first, last] = report.span ?? [Infinity, -Infinity];
    let kept = 0;
    for (let index = 0; index < count; index++) {
      const time = times[rows[index]];
      const day = Math.floor(time / DAY);
      if (time < first) first = time;
      if (time > last) last = time;
      if (time !== day * DAY) report.hasClock = true;
      const minute = (Math.floor(time / MINUTE) - day * MINUTES) | 0;
      rows[kept] = rows[index];
      if (time >= from && time <= to) kept += minutes[minute] & weekdays[(((day | 0) % 7) + 7 + FIRST_WEEKDAY) % 7];
    }
    if (count > 0) report.span = [first, last];
    return kept;
  };
}
