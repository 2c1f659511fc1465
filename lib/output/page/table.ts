import type { Value } from "../../answer.ts";
import { indexes } from "../../util/numbers.ts";
import { counted, grouped } from "../../util/words.ts";
import { button, type Child, fill, html } from "./dom.ts";
import { swatchKey } from "./legend.ts";
import { PATTERN_STYLES } from "./patterns.ts";
import type { Report } from "./report.ts";
import { gradeColour } from "./themes.ts";

const PAGE_ROWS = 100;

/** Columns that say again what the others or the map do. */
const REDUNDANT = { cube: ["x", "y", "h3", "t"], zones: ["west", "south", "east", "north"] };

const MOVES: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 };
const collator = new Intl.Collator("en", { numeric: true });

/** The rows, a page at a time. A row picks its place, and a picked place brings its rows into sight. */
export class Table {
  readonly element: HTMLElement;
  readonly #report: Report;
  readonly #columns: number[];
  readonly #body = html("tbody");
  readonly #scroller: HTMLElement;
  readonly #range = html("span", { class: "muted" });
  readonly #turns = [-1, 1].map((by) =>
    button({ "aria-label": by < 0 ? "Previous rows" : "Next rows" }, by < 0 ? "‹" : "›", () => this.#turn(by)),
  );
  #order: number[];
  #page = 0;

  constructor(report: Report, title: string) {
    const { rows } = report.content;
    this.#report = report;
    this.#columns = shownColumns(report);
    this.#order = indexes(rows.length);
    const head = html("tr", {}, ...this.#columns.map((column) => this.#heading(column)));
    const table = html("table", { role: "grid", "aria-label": title }, html("thead", {}, head), this.#body);
    const empty = rows.length === 0 && html("p", { class: "muted empty" }, "No row matched.");
    this.#scroller = html("div", { class: "scroller" }, table, empty);
    const pager = html("span", { class: "pager" }, this.#range, ...(rows.length > PAGE_ROWS ? this.#turns : []));
    const bar = html("div", { class: "spread" }, html("h2", {}, title), pager);
    this.element = html("section", { class: this.#columns.length > 4 ? "rows" : "rows roomy" }, bar, this.#scroller);
    this.#turn(0);
    report.watch(({ place, row }, before) => {
      if (place !== before.place || row !== before.row) this.#follow();
    });
  }

  #heading(column: number): HTMLElement {
    const { content, styles } = this.#report;
    const heading = html("th", { scope: "col", class: styles[column].numeric && "number" });
    const name =
      styles[column].meaning === "plain" && !content.cube ? content.columns[column] : spaced(content.columns[column]);
    heading.append(button({}, name, () => this.#sort(column, heading)));
    return heading;
  }

  #sort(column: number, heading: HTMLElement): void {
    const { rows } = this.#report.content;
    const { meaning, numeric } = this.#report.styles[column];
    const before = heading.getAttribute("aria-sort");
    const descending = before ? before === "ascending" : meaning === "score" || meaning === "amount";
    for (const other of heading.parentElement?.children ?? []) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
    const values = rows.map(({ values }) => (numeric ? asNumber(values[column]) : values[column] || null));
    this.#order = indexes(rows.length).sort((a, b) => compare(values[a], values[b], descending ? -1 : 1));
    this.#turn(-this.#page);
  }

  #turn(by: number): void {
    const count = this.#order.length;
    this.#page += by;
    const first = this.#page * PAGE_ROWS;
    const end = Math.min(count, first + PAGE_ROWS);
    fill(this.#body, ...this.#order.slice(first, end).map((row) => this.#line(row)));
    fill(
      this.#range,
      count > PAGE_ROWS ? `${grouped(first + 1)}–${grouped(end)} of ${grouped(count)}` : counted(count, "row"),
    );
    this.#turns[0].disabled = first === 0;
    this.#turns[1].disabled = end === count;
    this.#scroller.scrollTop = 0;
    this.#highlight();
  }

  #line(row: number): HTMLElement {
    const cells = this.#columns.map((column) => {
      const { numeric } = this.#report.styles[column];
      return html("td", { class: numeric && "number" }, ...cellContent(this.#report, row, column));
    });
    const line = html("tr", { "data-row": row }, ...cells);
    line.addEventListener("click", () => this.#report.pickRow(row));
    line.addEventListener("keydown", (event) => {
      const move = event.key === "Enter" || event.key === " " ? 0 : MOVES[event.key];
      if (move === undefined) return;
      event.preventDefault();
      const target = this.#order.at(Math.max(0, this.#order.indexOf(row) + move)) ?? row;
      this.#report.pickRow(target);
      this.#lineOf(target)?.focus({ preventScroll: true });
    });
    return line;
  }

  #lineOf(row: number | undefined): HTMLElement | null {
    return this.#body.querySelector(`[data-row="${row}"]`);
  }

  /** Only one row is a stop for the Tab key; the arrows reach the others. */
  #highlight(): void {
    const { choice, content } = this.#report;
    const stop = this.#lineOf(choice.row) ?? this.#body.rows[0];
    for (const line of this.#body.rows) {
      const row = Number(line.dataset.row);
      line.setAttribute("aria-selected", String(row === choice.row));
      line.classList.toggle("same", choice.place !== undefined && content.rows[row].place === choice.place);
      line.tabIndex = line === stop ? 0 : -1;
    }
  }

  #follow(): void {
    const { row } = this.#report.choice;
    const page = row === undefined ? this.#page : Math.floor(this.#order.indexOf(row) / PAGE_ROWS);
    if (page === this.#page) this.#highlight();
    else this.#turn(page - this.#page);
    // scrollIntoView would move the page too, away from the map that was just clicked.
    const line = this.#lineOf(row);
    if (!line) return;
    const { scrollTop, clientHeight } = this.#scroller;
    const highest = line.offsetTop - this.#body.offsetTop;
    const lowest = line.offsetTop + line.offsetHeight - clientHeight;
    this.#scroller.scrollTop = Math.min(highest, Math.max(lowest, scrollTop));
  }
}

function shownColumns({ content: { columns, cube, rows, presentation } }: Report): number[] {
  if (presentation.distanceFirst)
    return indexes(columns.length - 1).toSpliced(presentation.addsRank ? 1 : 0, 0, columns.length - 1);
  const isZones = presentation.colours === "counts";
  const isEmpty = (column: number): boolean => rows.every(({ values }) => (values[column] ?? "") === "");
  const isNamed = isZones && !isEmpty(columns.indexOf("name"));
  const hidden = cube ? REDUNDANT.cube : isNamed ? REDUNDANT.zones : [];
  return indexes(columns.length).filter(
    (column) => !hidden.includes(columns[column]) && !((cube || isZones) && isEmpty(column)),
  );
}

function spaced(name: string): string {
  return name.replace("_", " ");
}

function cellContent({ content, styles }: Report, row: number, column: number): Child[] {
  const value = content.rows[row].values[column];
  const { meaning, show } = styles[column];
  const pattern = meaning === "pattern" && PATTERN_STYLES.get(String(value));
  if (pattern) return [swatchKey(pattern), ` ${value}`];
  if (meaning !== "confidence") return [html("span", { title: show(value).length > 18 && show(value) }, show(value))];
  const level = Number(value);
  if (!level) return ["–"];
  const colour = gradeColour(Math.sign(level) * ([90, 95, 99].indexOf(Math.abs(level)) + 1));
  return [
    html(
      "span",
      { class: "level", style: `background: ${colour}` },
      `${Math.abs(level)} % ${level > 0 ? "hot" : "cold"}`,
    ),
  ];
}

/** The input's own columns come as text, perhaps with a decimal comma. */
function asNumber(value: Value): Value {
  if (typeof value !== "string") return value;
  const number = Number.parseFloat(value.includes(".") ? value.replaceAll(",", "") : value.replace(",", "."));
  return Number.isNaN(number) ? null : number;
}

/** Empty values go last in either direction. */
function compare(a: Value, b: Value, direction: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return direction * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(`${a}`, `${b}`));
}
