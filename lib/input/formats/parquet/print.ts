/** A stored value as the text that a CSV would have in its place. */
import { isUtf8 } from "node:buffer";
import { DAY, isInCalendar } from "../../values/calendar.ts";
import { floats, integerAt, milliseconds } from "./numbers.ts";
import type { Leaf } from "./schema.ts";
import { endOf, type PageValues, startOf } from "./values.ts";
import { geometryText, pointCoordinate, pointText } from "./wkb.ts";

const one = new Float64Array(1);

export function printValue(values: PageValues, index: number, leaf: Leaf): string {
  const { meaning } = leaf;
  const { bytes, view } = values;
  const [start, end] = [startOf(values, index), endOf(values, index)];
  switch (meaning.is) {
    case "text":
      return bytes.toString("utf8", start, end);
    case "boolean":
      return String(bytes[start] !== 0);
    case "float":
      floats(values, index, 1, one);
      return values.width === 4 ? printFloat32(one[0]) : String(one[0]);
    case "decimal":
      return withPoint(String(integerAt(values, index, leaf, meaning.signed)), meaning.scale);
    case "date": {
      const days = view.getInt32(start, true);
      return isInCalendar(days * DAY) ? new Date(days * DAY).toISOString().slice(0, 10) : `${days} days from 1970`;
    }
    case "timestamp":
    case "clock": {
      milliseconds(meaning.ticks)(values, index, 1, one);
      const [time] = one;
      if (!isInCalendar(time) || (meaning.is === "clock" && (time < 0 || time > DAY))) return `${time} ms`;
      const [date, clock] = new Date(time).toISOString().slice(0, -1).split("T");
      const exact = (clock + belowMillisecond(values, start, meaning.ticks)).replace(/\.?0*$/, "");
      if (meaning.is === "clock") return time === DAY ? "24:00:00" : exact;
      return `${date} ${exact}${meaning.utc ? "Z" : ""}`;
    }
    case "uuid":
      return bytes.toString("hex", start, end).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
    default:
      return printBytes(values, start, end, meaning.is === "wkb");
  }
}

/** The fewest digits that give this float back, so that 17.05 is not printed as 17.049999237060547. */
export function printFloat32(value: number): string {
  for (let digits = 6; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

export function withPoint(integer: string, scale: number): string {
  if (scale === 0) return integer;
  const digits = integer.replace("-", "").padStart(scale + 1, "0");
  return `${integer.startsWith("-") ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function belowMillisecond({ view, width }: PageValues, start: number, ticks: number): string {
  if (ticks === 1 || width < 8) return "";
  const rest = Number(view.getBigInt64(start, true) % BigInt(ticks));
  return String((rest < 0 ? rest + ticks : rest) + ticks).slice(1);
}

/** Bytes with no stated meaning are text in older files, and points where a database has written them. */
function printBytes({ bytes, view }: PageValues, start: number, end: number, isGeometry: boolean): string {
  const x = pointCoordinate(view, start, end, 0);
  if (x !== undefined) return pointText(x, pointCoordinate(view, start, end, 1) as number);
  const value = bytes.subarray(start, end);
  if (isGeometry) return geometryText(value) ?? value.toString("hex");
  return value.toString(isUtf8(value) && !value.includes(0) ? "utf8" : "hex");
}
