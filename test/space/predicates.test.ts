import { expect, test } from "vitest";
import { InputError } from "../../lib/errors.ts";
import { stContains, stWithin } from "../../lib/space/predicates.ts";

test.each([
  ["0,0,2,2", "1,1", true],
  ["2, 2, 0, 0", "1,1", true],
  [[0, 2, 2, 0], [2, 2], true],
  ["0,0,2,2", [2.000001, 1], false],
  ["1,1,1,1", "1,1", true],
])("stContains(%j, %j) is %s", (rectangle, point, expected) => {
  expect(stContains(rectangle, point)).toBe(expected);
});

test.each([
  ["0,0", "3,4", 5, true],
  [[0, 0], [3, 4], "4.999", false],
  ["1,1", "1,1", 0, true],
  ["179.999,0", "-179.999,0", "223m", true],
  ["179.999,0", "-179.999,0", "222m", false],
  ["0,90", "123,90", "0km", true],
])("stWithin(%j, %j, %j) is %s", (first, second, distance, expected) => {
  expect(stWithin(first, second, distance)).toBe(expected);
});

test.each([
  ["three corners", () => stContains("1,2,3", "1,1")],
  ["an empty coordinate", () => stContains("0,0,2,2", "1,")],
  ["NaN", () => stWithin([Number.NaN, 0], "0,0", 1)],
  ["a negative distance", () => stWithin("0,0", "0,0", -1)],
  ["metres between projected points", () => stWithin("583000,4507000", "0,0", "5m")],
])("%s is refused", (_, call) => {
  expect(call).toThrow(InputError);
});
