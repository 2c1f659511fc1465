/** DuckDB takes the differences of unsigned 32-bit integers in 64 bits, which hyparquet's 32-bit decoder cuts short. */
import type { DecodedArray, Encoding } from "hyparquet/src/types.js";
import type { Leaf } from "./schema.ts";

function needsWiderDeltas({ element, meaning }: Leaf, encoding: Encoding): boolean {
  return encoding === "DELTA_BINARY_PACKED" && element.type === "INT32" && meaning.is === "decimal" && !meaning.signed;
}

/** Has a page decoded as the type that reads it rightly, and gives its values in the leaf's own type. */
export function decodeAsStored<Page extends { dataPage: DecodedArray }>(
  leaf: Leaf,
  encoding: Encoding,
  decode: (type: Leaf["element"]["type"]) => Page,
): Page {
  if (!needsWiderDeltas(leaf, encoding)) return decode(leaf.element.type);
  const page = decode("INT64");
  return {
    ...page,
    dataPage: Int32Array.from(page.dataPage as BigInt64Array, (wide) => Number(BigInt.asIntN(32, wide))),
  };
}
