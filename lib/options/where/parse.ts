/** Reads a filter into a tree. It is only ever data: no part of it is run. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { grouped } from "../../util/words.ts";
import { syntaxError, type Token, tokensOf } from "./tokens.ts";

export type Operator = "=" | "!=" | "<" | "<=" | ">" | ">=";

/** `text` is a column's name, or a value as it was written. */
export interface Operand {
  is: "column" | "number" | "text" | "time" | "boolean" | "null";
  text: string;
}

export type Expression =
  | { is: "and" | "or"; parts: Expression[] }
  | { is: "not"; part: Expression }
  | { is: "compare"; left: Operand; operator: Operator; right: Operand }
  | { is: "in"; left: Operand; list: Operand[] }
  | { is: "like"; left: Operand; pattern: string; ignoreCase: boolean; escape?: string }
  | { is: "null"; left: Operand };

const OPERATORS: Record<string, Operator> = {
  "=": "=",
  "==": "=",
  "!=": "!=",
  "<>": "!=",
  "<": "<",
  "<=": "<=",
  ">": ">",
  ">=": ">=",
};
const RESERVED = new Set(["and", "or", "not", "in", "is", "between", "like", "ilike"]);
const TRUE: Operand = { is: "boolean", text: "true" };

const EXAMPLE = "A filter looks like: \"Crime Type\" in ('THEFT', 'BURGLARY') and age between 18 and 30.";
const SPACES = "A column's name with spaces goes in \"double quotes\", and text in 'single quotes'.";

export function parseWhere(filter: string): Expression {
  if (Buffer.byteLength(filter) > LIMITS.filterBytes) {
    throw new InputError(
      `--where is longer than the ${LIMITS.filterBytes / 1024} KB allowed.`,
      "Shorten it, with in (…) or between.",
    );
  }
  const expression = new Parser(filter).whole();
  if (columnsIn(expression).length > LIMITS.filterColumns) {
    throw new InputError(
      `--where names more than the ${grouped(LIMITS.filterColumns)} columns allowed.`,
      "Name fewer.",
    );
  }
  return expression;
}

/** The tests that `and`, `or` and `not` join. */
export function testsIn(expression: Expression): Extract<Expression, { left: Operand }>[] {
  if ("left" in expression) return [expression];
  return "part" in expression ? testsIn(expression.part) : expression.parts.flatMap(testsIn);
}

export function operandsOf(test: Extract<Expression, { left: Operand }>): Operand[] {
  return [test.left, ...(test.is === "compare" ? [test.right] : test.is === "in" ? test.list : [])];
}

/** Each name once, as it was written. */
export function columnsIn(expression: Expression): string[] {
  const operands = testsIn(expression).flatMap(operandsOf);
  return [...new Set(operands.filter(({ is }) => is === "column").map(({ text }) => text))];
}

class Parser {
  readonly #filter: string;
  readonly #tokens: Token[];
  #next = 0;
  #depth = 0;

  constructor(filter: string) {
    this.#filter = filter;
    this.#tokens = tokensOf(filter);
  }

  whole(): Expression {
    const expression = this.#joined("or");
    if (this.#token.kind !== "end") throw this.#expected("and, or, or the filter's end");
    return expression;
  }

  get #token(): Token {
    return this.#tokens[this.#next];
  }

  /** Moves past a keyword or a sign, if it comes next. */
  #take(wanted: string): boolean {
    const { kind, text } = this.#token;
    const found = (kind === "word" || kind === "sign") && text.toLowerCase() === wanted;
    if (found) this.#next++;
    return found;
  }

  #require(wanted: string, what = wanted): void {
    if (!this.#take(wanted)) throw this.#expected(what);
  }

  #expected(what: string): InputError {
    const { kind, text, at } = this.#token;
    const followsWord =
      this.#tokens[this.#next - 1]?.kind === "word" && !RESERVED.has(this.#tokens[this.#next - 1].text.toLowerCase());
    const remedy = !followsWord
      ? EXAMPLE
      : text === "("
        ? `A filter has no functions. ${EXAMPLE}`
        : kind === "word"
          ? SPACES
          : EXAMPLE;
    return syntaxError(this.#filter, at, `expected ${what}`, remedy);
  }

  #joined(word: "and" | "or"): Expression {
    const parts: Expression[] = [];
    do parts.push(word === "or" ? this.#joined("and") : this.#negated());
    while (this.#take(word));
    return parts.length === 1 ? parts[0] : { is: word, parts };
  }

  #negated(): Expression {
    let negated = false;
    while (this.#take("not")) negated = !negated;
    return negate(negated, this.#token.kind === "sign" && this.#token.text === "(" ? this.#bracketed() : this.#test());
  }

  #bracketed(): Expression {
    if (++this.#depth > LIMITS.filterDepth) {
      throw syntaxError(this.#filter, this.#token.at, `brackets go more than ${LIMITS.filterDepth} deep`, "Use fewer.");
    }
    this.#next++;
    const inner = this.#joined("or");
    this.#require(")", "and, or, or a closing bracket");
    this.#depth--;
    return inner;
  }

  #test(): Expression {
    const left = this.#operand();
    const { kind, text } = this.#token;
    if (kind === "sign" && Object.hasOwn(OPERATORS, text)) {
      this.#next++;
      return { is: "compare", left, operator: OPERATORS[text], right: this.#operand() };
    }
    if (this.#take("is")) {
      const negated = this.#take("not");
      this.#require("null");
      return negate(negated, { is: "null", left });
    }
    const negated = this.#take("not");
    if (this.#take("between")) return negate(negated, this.#between(left));
    if (this.#take("in")) return negate(negated, { is: "in", left, list: this.#list() });
    if (this.#take("like")) return negate(negated, this.#like(left, false));
    if (this.#take("ilike")) return negate(negated, this.#like(left, true));
    const ends = kind === "end" || (kind !== "text" && kind !== "name" && /^(?:and|or|\))$/i.test(text));
    // A column of truth values is a test by itself.
    if (!negated && ends && ["column", "boolean", "null"].includes(left.is))
      return { is: "compare", left, operator: "=", right: TRUE };
    throw this.#expected(
      negated ? "between, in, like or ilike" : "a comparison such as =, <, between, in, like or is null",
    );
  }

  #between(left: Operand): Expression {
    const least = this.#operand();
    this.#require("and");
    const parts: Expression[] = [
      { is: "compare", left, operator: ">=", right: least },
      { is: "compare", left, operator: "<=", right: this.#operand() },
    ];
    return { is: "and", parts };
  }

  #list(): Operand[] {
    this.#require("(", "a list in brackets");
    const list: Operand[] = [];
    do list.push(this.#operand());
    while (this.#take(","));
    this.#require(")", "a comma or a closing bracket");
    return list;
  }

  #like(left: Operand, ignoreCase: boolean): Expression {
    const pattern = this.#text("a pattern in single quotes, such as '%VEHICLE%'");
    if (!this.#take("escape")) return { is: "like", left, pattern, ignoreCase };
    if ([...this.#token.text].length !== 1) throw this.#expected("one character in single quotes");
    return { is: "like", left, pattern, ignoreCase, escape: this.#text("one character in single quotes") };
  }

  #text(what: string): string {
    if (this.#token.kind !== "text") throw this.#expected(what);
    return this.#tokens[this.#next++].text;
  }

  #operand(): Operand {
    const sign = this.#take("-") ? "-" : this.#take("+") ? "" : undefined;
    const { kind, text } = this.#token;
    const word = kind === "word" ? text.toLowerCase() : "";
    if (sign !== undefined && kind !== "number") throw this.#expected("a number");
    if (kind === "sign" || kind === "end" || RESERVED.has(word)) throw this.#expected("a column or a value");
    this.#next++;
    if (kind === "number" || kind === "text") return { is: kind, text: (sign ?? "") + text };
    if (kind === "date") return { is: "time", text };
    if ((word === "date" || word === "timestamp") && this.#token.kind === "text")
      return { is: "time", text: this.#text("a date") };
    if (word === "true" || word === "false") return { is: "boolean", text: word };
    return { is: word === "null" ? "null" : "column", text };
  }
}

function negate(negated: boolean, part: Expression): Expression {
  return negated ? { is: "not", part } : part;
}
