import { countRows } from "./footer.ts";
import { BATCH_ROWS, LeafReader, type Reader } from "./leaf-reader.ts";
import { nestedReader } from "./nested-reader.ts";
import type { Reading } from "./pages.ts";
import type { Field } from "./schema.ts";
import { pointText } from "./wkb.ts";

export interface FieldReader {
  /** What must be moved on for each batch. */
  parts: Reader[];
  /** The parts that can give numbers: none of a list, and x and y of a point. */
  leaves: LeafReader[];
  text(row: number): string;
}

export function openField(reading: Reading, field: Field): FieldReader {
  if (field.shape === "nested") {
    const reader = nestedReader(reading, field);
    return { parts: [reader], leaves: [], text: reader.text };
  }
  const leaves = field.leaves.map((leaf) => new LeafReader(reading, leaf));
  const [x, y] = leaves;
  const text: FieldReader["text"] =
    field.shape === "point"
      ? (row) => pointText(Number.parseFloat(x.text(row)), Number.parseFloat(y.text(row)))
      : (row) => x.text(row);
  return { parts: leaves, leaves, text };
}

/** Moves fields through the rows in step, and yields the size of each batch. A batch ends where any page does. */
export async function* inStep({ groups }: Reading, fields: FieldReader[]): AsyncGenerator<number> {
  const readers = fields.flatMap(({ parts }) => parts);
  for (let left = countRows(groups); left > 0; ) {
    const count = Math.min(left, BATCH_ROWS, ...(await Promise.all(readers.map((reader) => reader.ready()))));
    for (const reader of readers) reader.take(count);
    left -= count;
    yield count;
  }
}
