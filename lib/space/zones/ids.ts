/** Zone ids. They are text, and a number stands for one only where no digit is lost and no other id is the same number. */
import type { Batch } from "../../events/batch.ts";
import { toNumber } from "../../options/option.ts";

export type ZoneId = string | number;

/** What tells the zones of one file apart: 7 and "7" are one id, and "07" is another. */
export function idText(id: ZoneId): string {
  return String(id).trim();
}

/** Ids below this are looked up in an array, which is several times as fast as a map. */
const SMALL_IDS = 2 ** 17;
/** A double tells apart all decimals of this many digits. */
const SURE_DIGITS = 15;
const NO_ZONE = -1;
/** The number may stand for more than one id. */
const SEE_TEXT = -2;

export interface IdLookup {
  /** The index of the zone that a row names, or −1. */
  zoneOf(batch: Pick<Batch, "zone" | "zoneText">, row: number): number;
  /** Each id with its index, if all are small whole numbers that name one zone however they are written. */
  smallIds?: [id: number, index: number][];
}

/** A row names the zone whose id is written alike, or else the only one that is the same number: 7.0 and 007 find 7. */
export function idLookup(ids: readonly ZoneId[]): IdLookup {
  const byText = new Map<string, number>();
  const byDigits = new Map<string | undefined, number>();
  const byNumber = new Map<number, number>();
  for (const [index, text] of ids.map(idText).entries()) {
    byText.set(text, index);
    const number = toNumber(text);
    if (number === undefined) continue;
    const digits = significantDigits(text);
    const isSure = Number.isSafeInteger(number) ? !digits?.includes(".") : (digits ?? text).length <= SURE_DIGITS;
    byNumber.set(number, isSure && !byNumber.has(number) ? index : SEE_TEXT);
    if (digits) byDigits.set(digits, byDigits.has(digits) ? NO_ZONE : index);
  }
  const small = new Int32Array(SMALL_IDS).fill(NO_ZONE);
  const smallIds = [...byNumber].filter(([number]) => isSmall(number));
  for (const [number, index] of smallIds) small[number | 0] = index;

  const zoneOf: IdLookup["zoneOf"] = (batch, row) => {
    const number = batch.zone[row];
    const index = isSmall(number) ? small[number | 0] : Number.isNaN(number) ? SEE_TEXT : byNumber.get(number);
    if (index !== SEE_TEXT) return index ?? NO_ZONE;
    const text = batch.zoneText(row);
    if (Number.isNaN(number)) return byText.get(text) ?? NO_ZONE;
    const withPoint = text.replace(",", ".");
    return byText.get(withPoint) ?? byDigits.get(significantDigits(withPoint)) ?? NO_ZONE;
  };
  const areAllSmall = smallIds.length === ids.length && smallIds.every(([, index]) => index !== SEE_TEXT);
  return { zoneOf, smallIds: areAllSmall ? smallIds : undefined };
}

function isSmall(number: number): boolean {
  return (number & (SMALL_IDS - 1)) === number;
}

/** A decimal without a plus sign or idle zeros. One with an exponent has none: 6.1E+17 is an id that a spreadsheet cut. */
function significantDigits(text: string): string | undefined {
  const [, sign, whole, fraction = ""] = /^([+-]?)(\d+)(?:\.(\d*))?$/.exec(text) ?? [];
  if (whole === undefined) return undefined;
  let end = fraction.length;
  while (fraction[end - 1] === "0") end--;
  return `${sign === "-" ? sign : ""}${whole.replace(/^0+(?=\d)/, "")}${end > 0 ? "." : ""}${fraction.slice(0, end)}`;
}
