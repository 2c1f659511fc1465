/** The words of a filter. */
import { InputError } from "../../errors.ts";

export interface Token {
  /** A word is a keyword or a column's name. A name was in double quotes, and a text in single ones. */
  kind: "word" | "name" | "text" | "number" | "date" | "sign" | "end";
  /** Without its quotes. */
  text: string;
  at: number;
}

const QUOTING = "Put text in 'single quotes', and a column's name in \"double quotes\" unless it is one word.";
/** Characters that are shown on either side of a fault. */
const AROUND = 40;

export function tokensOf(filter: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < filter.length; ) {
    const character = filter[at];
    if (character.trim() === "") {
      at++;
    } else if (character === "'" || character === '"') {
      const end = closingQuote(filter, at);
      const text = filter.slice(at + 1, end).replaceAll(character + character, character);
      tokens.push({ kind: character === "'" ? "text" : "name", text, at });
      at = end + 1;
    } else {
      const token = plainToken(filter, at);
      tokens.push(token);
      at += token.text.length;
    }
  }
  return [...tokens, { kind: "end", text: "", at: filter.length }];
}

function closingQuote(filter: string, open: number): number {
  const quote = filter[open];
  for (let at = filter.indexOf(quote, open + 1); at >= 0; at = filter.indexOf(quote, at + 2)) {
    if (filter[at + 1] !== quote) return at;
  }
  throw syntaxError(
    filter,
    open,
    "this quote is never closed",
    `Close it. A quote inside quotes is written twice: ${quote}O${quote}${quote}Hare${quote}.`,
  );
}

/** They are made when needed, since Unicode's classes take milliseconds that a run with no filter can save. */
function patterns(): [Token["kind"], RegExp][] {
  return [
    ["date", /\d{4}-\d\d-\d\d(?:T[\d:.]+)?/y],
    ["number", /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?(?![\p{L}\d_.])/uy],
    ["word", /[\p{L}_][\p{L}\p{M}\d_$.]*/uy],
    ["sign", /<>|[<>!=]=|[-+<>=(),]/y],
  ];
}

function plainToken(filter: string, at: number): Token {
  for (const [kind, pattern] of patterns()) {
    pattern.lastIndex = at;
    const [text] = pattern.exec(filter) ?? [];
    if (text) return { kind, text, at };
  }
  const character = String.fromCodePoint(filter.codePointAt(at) ?? 0);
  if (/\d/.test(character)) throw syntaxError(filter, at, "this is no number", QUOTING);
  const remedy = /[&|!]/.test(character)
    ? "Write and, or and not as words."
    : /[\u2018-\u201f`]/.test(character)
      ? `Use straight quotes. ${QUOTING}`
      : `A filter has no arithmetic. ${QUOTING}`;
  throw syntaxError(filter, at, `${JSON.stringify(character)} has no meaning here`, remedy);
}

/** Shows the filter around the fault, with a mark under it. */
export function syntaxError(filter: string, at: number, problem: string, remedy: string): InputError {
  const plain = (text: string): string => text.replace(/[\p{Cc}\p{Cf}\s]/gu, " ");
  const before = (at > AROUND ? "…" : "") + plain(filter.slice(Math.max(0, at - AROUND), at));
  const after = plain(filter.slice(at, at + AROUND)) + (filter.length > at + AROUND ? "…" : "");
  return new InputError(
    `--where cannot be read at character ${at + 1}: ${problem}.\n  ${before}${after}\n  ${" ".repeat([...before].length)}^\n`,
    remedy,
  );
}
