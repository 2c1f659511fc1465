import { toNumber } from "../../options/option.ts";
import { METRES_PER } from "../../options/quantities.ts";

const UNITS: Record<string, number> = { ...METRES_PER, ft: 0.3048 };

/** Round sides, in metres. */
export const SIDES = [10, 25, 50, 100, 250, 500, 1e3, 2.5e3, 5e3, 10e3, 25e3, 50e3, 100e3, 250e3, 500e3, 1000e3];

/** The metres in "250m", "1.5km", "500ft" or "0.25mi". */
export function parseSide(cell: number | string): number | undefined {
  const [, amount, unit] = /^(.*?)(km|m|ft|mi)$/.exec(String(cell).slice(0, 40)) ?? [];
  const metres = (toNumber(amount) ?? 0) * UNITS[unit];
  return metres >= 0.1 && metres <= 5e6 ? metres : undefined;
}

export function sideText(metres: number): string {
  return metres < 1000 ? `${metres}m` : `${metres / 1000}km`;
}
