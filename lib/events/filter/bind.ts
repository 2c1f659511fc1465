/** Fits a filter to a table. What a column stands beside decides the type as which it is read. */
import { InputError } from "../../errors.ts";
import type { ColumnType, TypedColumn } from "../../input/columns.ts";
import { settleNumbers } from "../../input/detect/number-forms.ts";
import { type NamedColumn, roleColumns, type Table } from "../../input/table.ts";
import { isMissing } from "../../input/values/missing.ts";
import { parseNumber } from "../../input/values/number.ts";
import { parseClock, parseTime } from "../../input/values/time.ts";
import { columnsIn, type Expression, type Operand, type Operator } from "../../options/where/parse.ts";
import { quoted } from "../../util/words.ts";
import { likeMatcher } from "./like.ts";
import {
  compareTexts,
  holds,
  missingTest,
  numberListTest,
  numberTest,
  pairTest,
  type TextCheck,
  textTest,
} from "./tests.ts";
import { constant, joined, not, type RowFilter, type Test, TRUE, truthOf, UNKNOWN } from "./truth.ts";

const MIRRORED: Record<Operator, Operator> = { "=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" };
const ISO_DATE = /^\s*\d{4}-\d\d?-\d\d?(?:[T ]|$)/;
const WHOLE_NUMBER = /^[-+]?\d+$/;
const TRUTH_VALUE = /^(?:(true|t|yes|y|1)|false|f|no|n|0)$/i;

/** A value of the filter, as what its column is read. A text is compared as written, or by what `order` makes of both. */
type Literal =
  | { type: "number" | "time" | "clock"; value: number }
  | { type: "text"; text: string; order?(field: string): number | undefined };

/** The filter's columns are read after `first` others. */
export function bindFilter(expression: Expression, table: Table, first: number): RowFilter {
  const binder = new Binder(expression, table, first);
  const { judge, mayBe } = binder.bind(expression);
  return { columns: binder.columns, judge, mayBeTrue: (ranges) => mayBe(true, ranges), warnings: [...binder.warnings] };
}

class Binder {
  readonly columns: TypedColumn[] = [];
  readonly warnings = new Set<string>();
  readonly #table: Table;
  readonly #first: number;
  readonly #named: Map<string, NamedColumn>;

  constructor(whole: Expression, table: Table, first: number) {
    this.#table = table;
    this.#first = first;
    this.#named = new Map(columnsIn(whole).map((name, place) => [name, table.named?.[place] as NamedColumn]));
  }

  bind(expression: Expression): Test {
    switch (expression.is) {
      case "and":
      case "or":
        return joined(
          expression.is,
          expression.parts.map((part) => this.bind(part)),
        );
      case "not":
        return not(this.bind(expression.part));
      case "compare":
        return this.#compare(expression.left, expression.operator, expression.right);
      case "in":
        return this.#among(expression.left, expression.list);
      case "like":
        return this.#text(this.#columnBefore(expression.left, "like"), {
          passes: likeMatcher(expression.pattern, expression),
        });
      case "null":
        return this.#isNull(this.#columnBefore(expression.left, "is null"));
    }
  }

  #columnOf({ is, text }: Operand): NamedColumn | undefined {
    return is === "column" ? this.#named.get(text) : undefined;
  }

  #columnBefore(operand: Operand, word: string): NamedColumn {
    const column = this.#columnOf(operand);
    if (column) return column;
    throw new InputError(
      `In --where, ${quoted(operand.text)} before ${word} is a value, not a column.`,
      'Put a column\'s name in "double quotes".',
    );
  }

  /** Has a column read as a type, and returns its place among those that are read. */
  #read({ index, name, times, numbers, ambiguousDate }: NamedColumn, type: ColumnType): number {
    const known = this.columns.findIndex((column) => column.index === index && column.type === type);
    if (known >= 0) return this.#first + known;
    const { values, columns } = this.#table;
    const { decimalComma, pointOrder, timezone } = values;
    const format = index === columns.time?.index ? values : { decimalComma, pointOrder, timezone, ...times };
    if (type === "time" && ambiguousDate && !format.dateOrder) {
      throw new InputError(
        `The dates in ${quoted(name)} of ${this.#table.name}, such as ${quoted(ambiguousDate)}, could be month first or day first.`,
        "Pass --date-order mdy or --date-order dmy.",
      );
    }
    const subject = `${quoted(name)} of ${this.#table.name}`;
    const settled =
      type === "number" && numbers
        ? settleNumbers(numbers, { decimalComma, isShown: decimalComma || !columns.zone }, subject)
        : undefined;
    for (const warning of settled?.warnings ?? []) this.warnings.add(warning);
    const form =
      (type === "number" && roleColumns(this.#table).find((column) => column.index === index)?.numbers) ||
      settled?.form;
    return this.#first + this.columns.push({ index, name, type, format: { ...format, ...form }, optional: true }) - 1;
  }

  #text(column: NamedColumn, check: TextCheck): Test {
    return textTest(this.#read(column, "text"), check);
  }

  /** `NA` and its like stand for no value, except among text. */
  #isNull(column: NamedColumn): Test {
    const { kind, name, missingMark } = column;
    if (kind === "number") return missingTest(this.#read(column, "number"));
    if (missingMark) {
      this.warnings.add(
        `In --where, only an empty field of ${quoted(name)} is null, since it holds text. If ${quoted(missingMark)} there means no value, compare with '${missingMark}' too.`,
      );
    }
    return this.#text(column, { passes: (text) => kind !== "text" && isMissing(text), ifNull: TRUE });
  }

  #compare(left: Operand, operator: Operator, right: Operand): Test {
    if (left.is === "null" || right.is === "null") {
      this.warnings.add("In --where, a comparison with null is never true. Write is null, or is not null.");
      return constant(UNKNOWN);
    }
    const [column, other] = [this.#columnOf(left), this.#columnOf(right)];
    if (column && other) return this.#compareColumns([column, other], operator);
    if (other) return this.#compare(right, MIRRORED[operator], left);
    if (!column) return this.#compareValues(left, operator, right);
    const literal = this.#literal(column, right, operator);
    if (literal.type !== "text") return numberTest(this.#read(column, literal.type), operator, literal.value);
    const { text, order } = literal;
    if (!order)
      return this.#text(column, {
        passes: (field) => holds(operator, compareTexts(field, text)),
        compares: { operator, texts: [text] },
      });
    return this.#text(column, {
      passes(field) {
        const found = order(field);
        return found === undefined ? undefined : holds(operator, found);
      },
    });
  }

  #compareValues(left: Operand, operator: Operator, right: Operand): Test {
    if (left.is === "text") {
      this.warnings.add(
        `In --where, '${left.text.slice(0, 80)}' is text, and is compared with another value. If it is a column, put it in "double quotes".`,
      );
    }
    const [a, b] = [left, right].map(({ text }) => parseNumber(text, false));
    const areNumbers = (left.is === "number" || right.is === "number") && a !== undefined && b !== undefined;
    return constant(truthOf(holds(operator, areNumbers ? a - b : compareTexts(left.text, right.text))));
  }

  #compareColumns(pair: NamedColumn[], operator: Operator): Test {
    const any = (kind: string): boolean => pair.some((column) => column.kind === kind);
    const type = any("time") ? "time" : any("number") ? "number" : any("clock") ? "clock" : "text";
    for (const column of pair) this.#require(column, type);
    return pairTest(
      pair.map((column) => this.#read(column, type)),
      operator,
      type === "text",
    );
  }

  /** A long list is one look-up for each row. */
  #among(left: Operand, list: Operand[]): Test {
    const column = this.#columnOf(left);
    const numbers = new Map<ColumnType, number[]>();
    const texts = new Set<string>();
    const others: Test[] = [];
    for (const item of list) {
      const literal =
        column && item.is !== "column" && item.is !== "null" ? this.#literal(column, item, "=") : undefined;
      if (!literal || (literal.type === "text" && literal.order)) others.push(this.#compare(left, "=", item));
      else if (literal.type === "text") texts.add(literal.text);
      else if (!numbers.get(literal.type)?.push(literal.value)) numbers.set(literal.type, [literal.value]);
    }
    if (!column) return joined("or", others);
    for (const [type, values] of numbers) others.push(numberListTest(this.#read(column, type), values));
    if (texts.size > 0)
      others.push(
        this.#text(column, { passes: (text) => texts.has(text), compares: { operator: "=", texts: [...texts] } }),
      );
    return joined("or", others);
  }

  #literal(column: NamedColumn, { is, text }: Operand, operator: Operator): Literal {
    const { kind, hasTimes, isSingle, example } = column;
    const { decimalComma, timezone } = this.#table.values;
    if (is === "boolean") {
      if (example && !TRUTH_VALUE.test(example))
        throw this.#mismatch(
          column,
          "true or false",
          `Compare it with a value, as in ${quoted(column.name)} = '${example}'.`,
        );
      return { type: "text", text, order: (field) => truthValueOf(field, text === "true") };
    }
    if (
      is === "time" ||
      (is === "text" && ((hasTimes && ISO_DATE.test(text)) || kind === "time") && !isMissing(text))
    ) {
      this.#require(column, "time");
      const value = ISO_DATE.test(text) ? parseTime(text, { decimalComma: false, timezone }) : undefined;
      if (value !== undefined) return { type: "time", value };
      throw new InputError(
        `In --where, ${quoted(text)} beside ${quoted(column.name)} is no date.`,
        "Write a date as '2021-01-31', and a time as '2021-01-31 18:00'.",
      );
    }
    const clock = is === "text" && kind === "clock" ? parseClock(text) : undefined;
    if (clock !== undefined) return { type: "clock", value: clock };
    const value = is === "number" ? Number(text) : parseNumber(text, false);
    if (is === "text" && (kind !== "number" || value === undefined)) {
      if (kind === "number" && operator !== "=" && operator !== "!=")
        throw this.#mismatch(column, "text", "Compare it with a number.");
      return { type: "text", text };
    }
    this.#require(column, "number");
    const number = value as number;
    if (WHOLE_NUMBER.test(text) && !Number.isSafeInteger(number))
      return { type: "text", text, order: (field) => orderOfDigits(field, text, decimalComma) };
    // SQL gives a plain decimal the column's own precision.
    return { type: "number", value: isSingle && !/e/i.test(text) ? Math.fround(number) : number };
  }

  #require(column: NamedColumn, type: ColumnType): void {
    if (type === "time" && !column.hasTimes)
      throw this.#mismatch(column, "a date", "Compare it with a value of its own kind, or use like.");
    if (type !== "number" || column.hasNumbers) return;
    const remedy = column.hasTimes
      ? "Compare it with a date, such as '2021-01-31'."
      : "Compare it with text, in 'single quotes'.";
    throw this.#mismatch(column, "a number", remedy);
  }

  #mismatch({ name, example = "" }: NamedColumn, what: string, remedy: string): InputError {
    return new InputError(
      `--where takes ${quoted(name)} for ${what}, and in ${this.#table.name} it holds values such as ${quoted(example)}.`,
      remedy,
    );
  }
}

function truthValueOf(field: string, other: boolean): number | undefined {
  const match = TRUTH_VALUE.exec(field);
  return match ? Number(match[1] !== undefined) - Number(other) : undefined;
}

/** For whole numbers that a double would round, such as 64-bit ids. */
function orderOfDigits(field: string, digits: string, decimalComma: boolean): number | undefined {
  if (WHOLE_NUMBER.test(field) && field.length < 400) return Number(BigInt(field) - BigInt(digits));
  const value = parseNumber(field, decimalComma);
  return value === undefined ? undefined : value - Number(digits);
}
