/** 1234567 as "1,234,567", whatever the locale. `Intl` would add 10 ms to every start. */
export function grouped(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 row", "2,000 rows". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** "1,234", "12.3", "0.012". */
export function roughly(value: number): string {
  return Math.abs(value) >= 100 ? grouped(value) : String(Number(value.toPrecision(Math.abs(value) >= 1 ? 3 : 2)));
}

/** 0.257 as "26 %", and 0.0092 as "0.92 %". Only all is "100 %". */
export function percentage(share: number): string {
  const rounded = Number((100 * share).toPrecision(2));
  return `${rounded === 100 && share < 1 ? ">99" : rounded} %`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** "a, b and c". */
export function listed(items: readonly string[], conjunction = "and"): string {
  if (items.length < 2) return items.join("");
  return `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/** "2.0 GB", in powers of 1,000. */
export function byteSize(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  const amount = bytes / 1000 ** power;
  return `${amount.toFixed(power > 0 && amount < 100 ? 1 : 0)} ${units[power]}`;
}

/** A user's text in quotes, cut short and with control characters escaped, for a message. */
export function quoted(text: string, longest = 80): string {
  return JSON.stringify(text.length > longest ? `${text.slice(0, longest)}…` : text);
}

/** "a, b, c and 7 more". */
export function listedBriefly(items: readonly string[], most = 3): string {
  return listed(items.length > most + 1 ? [...items.slice(0, most), `${grouped(items.length - most)} more`] : items);
}
