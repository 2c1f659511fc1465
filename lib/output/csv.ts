import type { Value } from "../answer.ts";
import { csvField } from "../util/csv.ts";
import type { Encoder } from "./encoder.ts";

export function csvEncoder(columns: readonly string[]): Encoder {
  function line(values: readonly Value[]): string {
    let text = csvField(values[0]);
    for (let index = 1; index < columns.length; index++) text += `,${csvField(values[index])}`;
    // Readers skip a blank line.
    return text === "" ? '""\n' : `${text}\n`;
  }
  return { head: line(columns), row: line, end: () => "" };
}
