import type { Answer, Row, Value } from "../answer.ts";
import type { CountedCube } from "./cube.ts";

const ROWS_AT_ONCE = 4096;

interface Listing {
  count: number;
  /** The row's printed values, and then its place's x and y. */
  rowAt(index: number): [...Value[], x: number, y: number];
}

/** Rows that are made as they are read, each drawn as its place. */
export function listPlaces({ grid }: CountedCube, { count, rowAt }: Listing): Pick<Answer, "rows" | "geometry"> {
  return {
    *rows(): Generator<Row[]> {
      for (let first = 0; first < count; first += ROWS_AT_ONCE) {
        yield Array.from({ length: Math.min(ROWS_AT_ONCE, count - first) }, (_, index) => rowAt(first + index));
      }
    },
    geometry: (row) => grid.outline(row.at(-2) as number, row.at(-1) as number),
  };
}
