/** Control characters, and the marks that reorder text or break lines. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function escaped(character: string): string {
  return SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text on one line, with whatever a terminal would obey spelt out as JSON spells it. So JSON keeps its meaning. */
export function printableLine(text: string): string {
  return text.search(UNPRINTABLE) < 0 ? text : text.replace(UNPRINTABLE, escaped);
}

/** Text that is safe to write to a terminal. Line breaks are kept. */
export function printable(text: string): string {
  return text.split("\n").map(printableLine).join("\n");
}
