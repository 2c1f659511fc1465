import type { Value } from "../result.ts";
import { isNumeral } from "./display.ts";
import type { Encoder } from "./encoder.ts";

const NEEDS_CARE = /^[\s=+\-@\uff1d\uff0b\uff0d\uff20]|[",\r\n]/;
const NEEDS_QUOTES = /[",\r\n]/;

/** What a spreadsheet would evaluate, also after trimming it. A sign with nothing after it is harmless. */
const FORMULA = /^\s*(?:[=@\uff1d\uff20]|[+\-\uff0b\uff0d]\s*\S)/;

export function csvEncoder(columns: readonly string[]): Encoder {
  function line(values: readonly Value[]): string {
    let text = csvField(values[0]);
    for (let index = 1; index < columns.length; index++) text += `,${csvField(values[index])}`;
    // Readers skip a blank line.
    return text === "" ? '""\n' : `${text}\n`;
  }
  return { head: line(columns), row: line, end: () => "" };
}

export function csvField(value: Value): string {
  if (typeof value !== "string") return Number.isFinite(value) ? `${value}` : "";
  if (!NEEDS_CARE.test(value)) return value;
  // Numbers joined by commas, such as a rectangle's corners, compute nothing.
  const text = !FORMULA.test(value) || value.split(",").every(isNumeral) ? value : `'${value}`;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
