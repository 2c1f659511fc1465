/** A time that is written in several columns. */
import { type ColumnBatch, type Dictionary, MALFORMED, MISSING, SEE_TEXT } from "../input/columns.ts";
import type { PieceUnit, ValueFormat } from "../input/table.ts";
import { DAY, isInCalendar, MINUTE, SECOND } from "../input/values/calendar.ts";
import { atClock, atClockValue } from "../input/values/time.ts";
import { checkPiece, inHalf, parsePiece, startOfDate } from "../input/values/time-pieces.ts";
import type { Part, RoleColumn } from "./roles.ts";

/** A column that holds a piece, and what the codes of its texts have been found to mean. */
interface PieceColumn {
  place: number;
  index: number;
  unit: PieceUnit;
  isText: boolean;
  dictionary?: Dictionary;
  meanings: (number | undefined)[];
}

/**
 * Leaves each row's whole time in the column of its first piece. Where there is none, the piece at fault is left missing
 * or malformed. A piece that the row can do without is left finite.
 */
export class TimeJoiner {
  readonly #roles: RoleColumn[];
  readonly #format: ValueFormat;
  readonly #pieces: PieceColumn[];

  /** `roles` are the first columns of each batch. */
  constructor(roles: RoleColumn[], format: ValueFormat) {
    this.#roles = roles;
    this.#format = format;
    this.#pieces = roles.flatMap(({ index, unit, type }, place) =>
      unit ? { place, index, unit, isText: type === "text", meanings: [] } : [],
    );
  }

  /** Returns whether some row may have been left with no time. */
  join(rows: ColumnBatch): boolean {
    const { length } = rows;
    const format = this.#format;
    const [times, months, days, daysOfYear, clocks, minutes, seconds, halves] = (
      ["time", "month", "day", "dayOfYear", "clock", "minute", "second", "half"] satisfies Part[]
    ).map((wanted): Float64Array | undefined => rows.values[this.#roles.findIndex(({ part }) => part === wanted)]);
    if (!times) return false;
    const optional = format.optionalClock === true;
    const faults = this.#pieces.map((piece) => readPieces(rows, piece));
    if (months || days || daysOfYear) faults.push(joinDates(length, { times, months, days, daysOfYear }));
    if (clocks) {
      if (halves) faults.push(addHalves(length, { times: clocks, halves, hasDates: false, optional }));
      if (minutes) faults.push(addToClocks(length, { clocks, amounts: minutes, unit: MINUTE, optional }));
      if (seconds) faults.push(addToClocks(length, { clocks, amounts: seconds, unit: SECOND, optional }));
      const index = this.#roles.find(({ part }) => part === "clock")?.index ?? 0;
      faults.push(addClocks({ length, dates: times, clocks, clockText: (row) => rows.text(index, row) }, format));
    } else if (halves) {
      faults.push(addHalves(length, { times, halves, hasDates: true, optional }));
    }
    return faults.includes(true);
  }
}

/** Turns a column into checked numbers. Returns whether any is not finite. */
function readPieces(rows: ColumnBatch, piece: PieceColumn): boolean {
  const { place, index, unit } = piece;
  const values = rows.values[place];
  if (piece.isText) decode(rows, piece);
  let anyFault = false;
  // Neighbouring rows mostly share their year and their month.
  let last = Number.NaN;
  let checked = Number.NaN;
  for (let row = 0; row < rows.length; row++) {
    let value = values[row];
    // A column of numbers may have a word that its sample did not show.
    if (value === MALFORMED && !piece.isText && !rows.misfits.has(row)) value = parsePiece(rows.text(index, row), unit);
    if (value !== last) {
      last = value;
      checked = checkPiece(value, unit);
      if (!Number.isFinite(checked)) anyFault = true;
    }
    values[row] = checked;
  }
  return anyFault;
}

/** Each distinct text is parsed once. */
function decode(rows: ColumnBatch, piece: PieceColumn): void {
  const dictionary = rows.dictionary(piece.place);
  if (dictionary !== piece.dictionary) [piece.dictionary, piece.meanings] = [dictionary, []];
  const { meanings, unit } = piece;
  while (meanings.length < dictionary.length) meanings.push(undefined);
  const values = rows.values[piece.place];
  for (let row = 0; row < rows.length; row++) {
    const code = values[row] | 0;
    meanings[code] ??= parsePiece(dictionary[code] ?? "", unit);
    values[row] = meanings[code];
  }
}

interface DatePieces {
  /** Years, or years with their months if there are days and no `months`. */
  times: Float64Array;
  months?: Float64Array;
  days?: Float64Array;
  daysOfYear?: Float64Array;
}

function joinDates(length: number, { times, months, days, daysOfYear }: DatePieces): boolean {
  const anyDays = days ?? daysOfYear;
  const hasYearMonths = days !== undefined && !months;
  let anyFault = false;
  for (let row = 0; row < length; row++) {
    const first = times[row];
    const day = anyDays ? anyDays[row] : 1;
    if (!Number.isFinite(first + day + (months ? months[row] : 0))) continue;
    const year = (hasYearMonths ? first / 100 : first) | 0;
    const month = (months ? months[row] : hasYearMonths ? first - 100 * year : 0) | 0;
    const date = startOfDate(year, month, day | 0);
    if (date !== MALFORMED) times[row] = date;
    else if (anyDays) [anyDays[row], anyFault] = [MALFORMED, true];
  }
  return anyFault;
}

interface Halves {
  times: Float64Array;
  halves: Float64Array;
  /** Whether `times` are whole times, and not times of day. */
  hasDates: boolean;
  optional: boolean;
}

function addHalves(length: number, { times, halves, hasDates, optional }: Halves): boolean {
  let anyFault = false;
  for (let row = 0; row < length; row++) {
    const date = hasDates ? Math.floor(times[row] / DAY) * DAY : 0;
    const elapsed = times[row] - date;
    if (elapsed >= 0 && elapsed <= DAY && Number.isFinite(halves[row])) {
      const whole = inHalf(elapsed, halves[row]);
      if (whole !== MALFORMED) times[row] = date + whole;
      else [halves[row], anyFault] = [MALFORMED, true];
    }
    if (optional) halves[row] = 0;
  }
  return anyFault;
}

interface Amounts {
  clocks: Float64Array;
  amounts: Float64Array;
  unit: number;
  optional: boolean;
}

/** A minute that is not known leaves a time at the start of its hour, and a second at the start of its minute. */
function addToClocks(length: number, { clocks, amounts, unit, optional }: Amounts): boolean {
  let anyFault = false;
  for (let row = 0; row < length; row++) {
    const amount = amounts[row];
    if (Number.isFinite(amount)) {
      // A leap second stays in its minute.
      const clock = clocks[row] + Math.min(Math.round(amount * unit), 60 * unit - 1);
      if (clock > DAY && clocks[row] <= DAY) [clocks[row], anyFault] = [optional ? MISSING : MALFORMED, true];
      else clocks[row] = clock;
    } else if (optional || amount !== MALFORMED) {
      amounts[row] = 0;
    }
  }
  return anyFault;
}

interface Parts {
  length: number;
  dates: Float64Array;
  clocks: Float64Array;
  clockText(row: number): string;
}

/** Adds each time of day to its date. One that gives no time becomes malformed. Returns whether any did. */
function addClocks({ length, dates, clocks, clockText }: Parts, format: ValueFormat): boolean {
  let anyMalformed = false;
  for (let row = 0; row < length; row++) {
    const date = dates[row];
    const clock = clocks[row];
    if (clock >= 0 && clock <= DAY && isInCalendar(date + clock)) {
      dates[row] = date + clock;
      continue;
    }
    const isRead = clock === SEE_TEXT || Number.isFinite(clock);
    if (isRead || format.optionalClock) clocks[row] = 0;
    if (!isRead || !Number.isFinite(date)) continue;
    const time =
      clock === SEE_TEXT ? atClock(date, clockText(row), format) : atClockValue(date, clock, format.timezone);
    if (time !== undefined) dates[row] = time;
    else if (!format.optionalClock) [clocks[row], anyMalformed] = [MALFORMED, true];
  }
  return anyMalformed;
}
