import { expect } from "vitest";

/** Equal to nine digits, or both next to zero. */
export function expectClose(actual: unknown, expected: number, label?: string) {
  expect(actual, label).toBeTypeOf("number");
  expect(Math.abs((actual as number) - expected), `${label}: ${actual} for ${expected}`).toBeLessThanOrEqual(
    1e-9 * Math.abs(expected) + 1e-12,
  );
}
