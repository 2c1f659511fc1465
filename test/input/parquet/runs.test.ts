import fc from "fast-check";
import { expect, test } from "vitest";
import { Runs } from "../../../lib/input/formats/parquet/runs.ts";

/** A run of fewer than 64 values or groups, as the format's specification lays it out. */
function encode(values: number[], width: number, packed: boolean) {
  const stored = packed ? values : values.slice(0, 1);
  const bits = stored.reduceRight((all, value) => (all << BigInt(width)) | BigInt(value), 0n);
  const length = Math.ceil((stored.length * width) / 8);
  const bytes = Array.from({ length }, (_, index) => Number((bits >> BigInt(8 * index)) & 0xffn));
  return [packed ? (values.length / 8) * 2 + 1 : values.length * 2, ...bytes];
}

test("runs of any width give their values back, read in steps of any size", () => {
  const cases = fc.nat(32).chain((width) => {
    const value = fc.nat(2 ** width - 1);
    const repeated = fc.tuple(value, fc.nat(60)).map(([one, count]) => Array<number>(count + 1).fill(one));
    const group = fc.array(value, { minLength: 8, maxLength: 8 });
    const run = fc.oneof(
      repeated.map((values) => ({ values, packed: false })),
      fc.array(group, { minLength: 1 }).map((groups) => ({ values: groups.flat(), packed: true })),
    );
    return fc.record({ width: fc.constant(width), runs: fc.array(run), step: fc.integer({ min: 1, max: 50 }) });
  });
  fc.assert(
    fc.property(cases, ({ width, runs, step }) => {
      const expected = runs.flatMap(({ values }) => values);
      const reader = new Runs(
        Uint8Array.from(runs.flatMap(({ values, packed }) => encode(values, width, packed))),
        width,
      );
      const found = new Uint32Array(expected.length);
      for (let at = 0; at < found.length; at += step)
        reader.read(found.subarray(at), Math.min(step, found.length - at));
      expect([...found]).toEqual(expected);
    }),
    { numRuns: 500, seed: 1 },
  );
});
