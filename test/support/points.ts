import fc from "fast-check";
import { indexes } from "../../lib/util/numbers.ts";

/** Tenths are not exact in binary, so many distances on such a lattice differ from D only in the last bit. */
const tenths = (min, max) => fc.integer({ min: min * 10, max: max * 10 }).map((value) => value / 10);

/** Places in which to try a query. Those with a unit are on the globe. */
export const WORLDS = [
  { name: "a plane", point: fc.tuple(tenths(-1, 1), tenths(-1, 1)) },
  { name: "one street", point: fc.tuple(fc.constant(3), tenths(-5, 5)) },
  {
    name: "the antimeridian",
    unit: "km",
    point: fc.tuple(fc.oneof(tenths(179, 181), tenths(-180, -179)), tenths(-1, 1)),
  },
  { name: "the poles", unit: "m", point: fc.tuple(tenths(-180, 180), fc.oneof(tenths(89.7, 90), tenths(-90, -89.7))) },
  { name: "the whole globe", unit: "mi", point: fc.tuple(tenths(-180, 180), tenths(-90, 90)) },
];

/** Settings that may change how a query runs, and never its answer. */
export const anyPlan = fc.record({
  index: fc.constantFrom("rtree", "rtree", "none"),
  partition: fc.constantFrom("auto", "grid", "rtree"),
  reducers: fc.constantFrom(undefined, 2, 3, 4, 6, 9),
  splitSize: fc.constantFrom(undefined, 61, 300),
});

/** A deterministic scatter over the unit square, with no two points alike. */
export function scatter(count) {
  return indexes(count).map((index) => [(index * 0.754877666) % 1, (index * 0.569840291) % 1]);
}

export function csv(header, rows) {
  return `${header}\n${rows.map((row) => row.join(",")).join("\n")}\n`;
}
