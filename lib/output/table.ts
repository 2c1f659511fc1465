import type { Row, Value } from "../answer.ts";
import type { Presentation } from "../command.ts";
import { sum } from "../util/numbers.ts";
import { counted, listed } from "../util/words.ts";
import { type ColumnStyle, columnStyles } from "./display.ts";
import type { Encoder } from "./encoder.ts";
import { printableLine } from "./printable.ts";
import { clipped, widthOf } from "./width.ts";

const ROWS_MEASURED = 1000;
const WIDEST_TEXT = 200;
/** Text is cut no shorter than a date and time. */
const NARROWEST_TEXT = 19;
const NAMES_LISTED = 8;

/** A cube's indexes say again what `lon`, `lat` and `time` do, so they are the first to go on a narrow terminal. */
const INDEX_COLUMNS = ["t", "y", "x"];

const ANSI = { bold: 1, dim: 2, red: 31, cyan: 36 } as const;
type Ink = keyof typeof ANSI;

export interface TableOptions {
  /** The terminal's width. Without it nothing is cut or left out. */
  columns?: number;
  colour?: boolean;
  meanings?: Presentation["meanings"];
  minor?: Presentation["minor"];
}

interface Column extends ColumnStyle {
  index: number;
  name: string;
  width: number;
}

/** An aligned table, which holds back its first rows to size the columns. */
export function tableEncoder(names: readonly string[], options: TableOptions): Encoder {
  const first: Row[] = [];
  let table: Table | undefined;
  function start(): string {
    table = layOut(names, first, options);
    return table.header + first.map(table.line).join("");
  }
  return {
    head: "",
    row: (row) => (table ? table.line(row) : first.push(row) === ROWS_MEASURED ? start() : ""),
    end: () => (table ? "" : start()) + table?.footer,
  };
}

/** A short table as one text that ends in a line break. */
export function renderTable(columns: readonly string[], rows: readonly Row[]): string {
  const { header, line } = layOut(columns, rows, {});
  return header + rows.map(line).join("");
}

interface Table {
  header: string;
  line(row: Row): string;
  footer: string;
}

function layOut(names: readonly string[], rows: readonly Row[], options: TableOptions): Table {
  const all = columnStyles(names, rows, options.meanings).map((style, index): Column => {
    const name = printableLine(names[index]);
    const widest = rows.reduce((most, row) => Math.max(most, widthOf(printableLine(style.show(row[index])))), 0);
    return { ...style, index, name, width: Math.min(WIDEST_TEXT, Math.max(widthOf(name), widest)) };
  });
  const { columns, gap } = options.columns ? fitted(all, options.columns, options.minor) : { columns: all, gap: "  " };

  const paint = (text: string, ink?: Ink): string =>
    options.colour && ink ? `\x1b[${ANSI[ink]}m${text}\x1b[0m` : text;
  function cell(column: Column, whole: string, ink?: Ink): string {
    const cuts = options.columns && (!column.numeric || whole === column.name);
    const text = cuts ? clipped(whole, Math.max(column.width, NARROWEST_TEXT)) : whole;
    const padding = " ".repeat(Math.max(0, column.width - widthOf(text)));
    return column.numeric ? padding + paint(text, ink) : paint(text, ink) + padding;
  }
  const join = (cells: string[]): string => `${cells.join(gap).trimEnd()}\n`;

  const hidden = all.filter(({ index }) => !columns.some((shown) => shown.index === index)).map(({ name }) => name);
  const missing = hidden.length > NAMES_LISTED ? counted(hidden.length, "column") : listed(hidden);
  return {
    header:
      join(columns.map((column) => cell(column, column.name, "bold"))) +
      join(columns.map(({ width }) => paint("─".repeat(width), "dim"))),
    line: (row) =>
      join(
        columns.map((column) => {
          const value = row[column.index];
          return cell(column, printableLine(column.show(value)), inkOf(column, value));
        }),
      ),
    footer: missing && `${paint(`No room for ${missing}: --format csv prints every column.`, "dim")}\n`,
  };
}

function inkOf({ meaning }: Column, value: Value): Ink | undefined {
  if (meaning === "confidence") return value ? (Number(value) > 0 ? "red" : "cyan") : "dim";
  if (meaning === "pattern") return value === "none" ? "dim" : String(value).endsWith("hot") ? "red" : "cyan";
  return undefined;
}

/** Makes room by closing the gaps, then by cutting long text, then by leaving out columns, though never the last. */
function fitted(all: Column[], room: number, minor = INDEX_COLUMNS): { columns: Column[]; gap: string } {
  const lineWidth = (widths: number[], gap: number): number => sum(widths) + gap * (widths.length - 1);
  const natural = all.map(({ width }) => width);
  if (lineWidth(natural, 2) <= room) return { columns: all, gap: "  " };

  const least = ({ numeric, width }: Column): number => (numeric ? width : Math.min(width, NARROWEST_TEXT));
  const isCube = all.some(({ meaning }) => meaning === "score");
  const indexes = isCube ? minor.flatMap((index) => all.filter(({ name }) => name === index)) : [];
  const kept = new Set(all);
  let spare = room - lineWidth(all.map(least), 1);
  for (const column of [...indexes, ...all.slice(1, -1).reverse()]) {
    if (spare < 0 && kept.delete(column)) spare += least(column) + 1;
  }
  const columns = [...kept].map((column) => {
    const extra = Math.max(0, Math.min(spare, column.width - least(column)));
    spare -= extra;
    return { ...column, width: least(column) + extra };
  });
  return { columns, gap: spare >= columns.length - 1 ? "  " : " " };
}
