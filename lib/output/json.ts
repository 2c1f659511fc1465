import type { Row, Value } from "../answer.ts";
import type { Summary } from "../result.ts";
import type { Encoder } from "./encoder.ts";
import { printableLine } from "./printable.ts";

/** The last line of both JSON formats. */
export const LIST_END = "]}";

/** `{ "summary": …, "rows": […] }`, one row a line. */
export function jsonEncoder(columns: readonly string[], summary: Summary): Encoder {
  return listEncoder(`{"summary":${printableLine(JSON.stringify(summary))},\n"rows":[`, objectWriter(columns));
}

/** An object that ends in a list, which `head` has opened. Each item is on a line of its own. */
export function listEncoder(head: string, item: (row: Row) => string): Encoder {
  let separator = "\n";
  return {
    head,
    row(row) {
      const text = separator + item(row);
      separator = ",\n";
      return text;
    },
    end: () => `\n${LIST_END}\n`,
  };
}

/** Writes rows as objects. Going through real ones would reorder columns named "1" and lose one named "__proto__". */
export function objectWriter(columns: readonly string[]): (row: Row) => string {
  const keys = columns.map((name, index) => `${index > 0 ? "," : ""}${jsonValue(name)}:`);
  return (row) => {
    let text = "{";
    for (let index = 0; index < keys.length; index++) text += keys[index] + jsonValue(row[index]);
    return `${text}}`;
  };
}

function jsonValue(value: Value): string {
  if (typeof value === "string") return printableLine(JSON.stringify(value));
  return Number.isFinite(value) ? `${value}` : "null";
}
