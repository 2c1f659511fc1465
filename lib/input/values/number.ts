const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Beside decimal commas, `1.234` may as well mean 1234. */
const DOTTED_THOUSANDS = /^[+-]?[1-9]\d{0,2}\.\d{3}$/;

/** The typographic minus, and the full-width digits and signs of East Asian keyboards. */
const TYPESET = /[\u2212\uff0b-\uff19]/;

/** A decimal number as JavaScript writes one. Undefined for anything else, digits in groups included. */
export function plainDecimal(text: string, decimalComma: boolean): string | undefined {
  let plain = text.trim();
  if (TYPESET.test(plain))
    plain = plain.replaceAll("\u2212", "-").replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize("NFKC"));
  if (decimalComma) {
    if (DOTTED_THOUSANDS.test(plain)) return undefined;
    plain = plain.replace(",", ".");
  }
  return DECIMAL.test(plain) ? plain : undefined;
}

/** The double nearest to a decimal number, if that is finite. */
export function parseNumber(text: string, decimalComma: boolean): number | undefined {
  const value = Number(plainDecimal(text, decimalComma));
  return Number.isFinite(value) ? value : undefined;
}
