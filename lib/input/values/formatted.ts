/** Numbers as a spreadsheet shows them: `1,234.50`, `1.234,50 €`, `($1,234)` or `1 234-`. */

const SIGNS = String.raw`$\u00a2-\u00a5\u0e3f\u20a0-\u20c0\uffe0\uffe1\uffe5`;
const CODES = "USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|RUB|ZAR";
const CURRENCY = String.raw`(?:[A-Z]{1,2}\$|[${SIGNS}]|${CODES}|(?:kr|Kr|Rs|Fr|руб)\.?|zł|Kč|Ft)`;
const MINUS = String.raw`[-\u2212]`;

/** No spreadsheet writes a longer one, and the bound keeps the patterns quick on any text. */
const LONGEST = 60;

let patterns: { before: RegExp; after: RegExp } | undefined;

/** A number without its sign and its currency. */
export interface Amount {
  digits: string;
  isNegative: boolean;
  currency?: string;
}

/** Undefined unless there is at most one currency and one sign, and only digits and marks between them. */
export function amountOf(text: string): Amount | undefined {
  if (text.length > LONGEST) return undefined;
  patterns ??= {
    before: new RegExp(`^(${MINUS}|\\+|\\(|${CURRENCY})\\s*`),
    after: new RegExp(`\\s*(${MINUS}|\\)|${CURRENCY})$`),
  };
  const { before, after } = patterns;
  let digits = text.trim();
  const [leading, trailing] = [before, after].map((pattern) => {
    const found: string[] = [];
    for (let match = pattern.exec(digits); match; match = pattern.exec(digits)) {
      found.push(match[1].replace("\u2212", "-"));
      digits = digits.replace(pattern, "");
    }
    return found;
  });
  const all = [...leading, ...trailing];
  const sign = all.filter((part) => "-+()".includes(part)).join("");
  const [currency, another] = all.filter((part) => !"-+()".includes(part));
  if (another || !["", "-", "+", "()"].includes(sign)) return undefined;
  // An accounting format shows zero as `$ -`.
  if (digits === "" && currency && sign === "-") return { digits: "0", isNegative: false, currency };
  return /^[.,]?\d[\d.,\s'\u2019]*$/.test(digits)
    ? { digits, isNegative: sign === "-" || sign === "()", currency }
    : undefined;
}

/** Groups of three under one mark. In India all but the last are of two. */
const IN_GROUPS = /^[1-9]\d{0,2}([.,\s'\u2019])\d{3}(?:\1\d{3})*$|^[1-9]\d?(?:,\d\d)+,\d{3}$/;

/** The same number as JavaScript writes one. */
export function unformatted(text: string, decimalComma: boolean): string | undefined {
  const amount = amountOf(text);
  if (!amount) return undefined;
  const [whole, fraction = "", more] = amount.digits.split(decimalComma ? "," : ".");
  if (more !== undefined || /\D/.test(fraction) || (/\D/.test(whole) && !IN_GROUPS.test(whole))) return undefined;
  return `${amount.isNegative ? "-" : ""}${whole.replace(/\D/g, "")}${fraction && "."}${fraction}`;
}

/** The double nearest to such a number. */
export function parseFormatted(text: string, decimalComma: boolean): number | undefined {
  const plain = unformatted(text, decimalComma);
  return plain === undefined ? undefined : Number(plain);
}
