/** Fields as gistar writes them. It runs in the browser too. */

const NUMERAL = /^ *[+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?%? *$/;

const NEEDS_CARE = /^[\s=+\-@\uff1d\uff0b\uff0d\uff20]|[",\r\n]/;
const NEEDS_QUOTES = /[",\r\n]/;

/** What a spreadsheet would evaluate, also after trimming it. A sign with nothing after it is harmless. */
const FORMULA = /^\s*(?:[=@\uff1d\uff20]|[+\-\uff0b\uff0d]\s*\S)/;

/** Whether text is a number as some locale writes it. */
export function isNumeral(text: string): boolean {
  return NUMERAL.test(text);
}

export function csvField(value: string | number | null): string {
  if (typeof value !== "string") return Number.isFinite(value) ? `${value}` : "";
  if (!NEEDS_CARE.test(value)) return value;
  // Numbers joined by commas, such as a rectangle's corners, compute nothing.
  const text = !FORMULA.test(value) || value.split(",").every(isNumeral) ? value : `'${value}`;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
