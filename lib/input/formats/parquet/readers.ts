import type { Reading } from "./chunk-bytes.ts";
import { countRows } from "./footer.ts";
import { BATCH_ROWS } from "./kernel-layout.ts";
import { LeafReader, type NumberReader, type Reader } from "./leaf-reader.ts";
import { nestedReader } from "./nested-reader.ts";
import type { Field, Leaf } from "./schema.ts";
import { pointText } from "./wkb.ts";

export interface FieldReader {
  /** What must be moved on for each batch. */
  parts: Reader[];
  /** The parts that can give numbers: none of a list, and x and y of a point. */
  leaves: NumberReader[];
  text(row: number): string;
}

/** A leaf for which `tuned` gives no reader has the general one. */
export function openField(
  reading: Reading,
  field: Field,
  tuned?: (leaf: Leaf) => NumberReader | undefined,
): FieldReader {
  if (field.shape === "nested") {
    const reader = nestedReader(reading, field);
    return { parts: [reader], leaves: [], text: reader.text };
  }
  const leaves = field.leaves.map((leaf) => tuned?.(leaf) ?? new LeafReader(reading, leaf));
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
    const ready = readers.map((reader) => reader.ready());
    const count = Math.min(
      left,
      BATCH_ROWS,
      ...(ready.every(Number.isInteger) ? (ready as number[]) : await Promise.all(ready)),
    );
    for (const reader of readers) reader.take(count);
    left -= count;
    yield count;
  }
}
