import type { Value } from "../../answer.ts";
import { indexes } from "../../util/numbers.ts";
import { counted, grouped } from "../../util/words.ts";
import type { Page } from "./atlas.ts";
import { type Column, cellContent, columnsOf } from "./columns.ts";
import { button, fill, html } from "./dom.ts";
import { changesFilter, type Filter } from "./filter.ts";
import type { Report } from "./report.ts";

const PAGE_ROWS = 100;

const MOVES: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 };
const collator = new Intl.Collator("en", { numeric: true });

/** The rows, a page at a time. A row picks its place, and a picked place brings its rows into sight. */
export class Table {
  readonly element: HTMLElement;
  readonly #report: Report;
  readonly #columns: Column[];
  readonly #body = html("tbody");
  readonly #scroller: HTMLElement;
  readonly #range = html("span", { class: "muted", role: "status" });
  readonly #turns = [-1, 1].map((by) =>
    button({ "aria-label": by < 0 ? "Previous rows" : "Next rows" }, by < 0 ? "‹" : "›", () => this.#turn(by)),
  );
  readonly #filter: Filter;
  readonly #empty = html("p", { class: "muted empty" });
  /** All the rows as they are sorted, and those of them that the filter leaves. */
  #sorted: number[];
  #order: number[] = [];
  #page = 0;

  constructor({ report, filter }: Page) {
    const { rows, presentation } = report.content;
    const title = presentation.rowsTitle;
    this.#report = report;
    this.#filter = filter;
    this.#columns = columnsOf(report);
    this.#sorted = indexes(rows.length);
    const head = html("tr", {}, ...this.#columns.map((column) => this.#heading(column)));
    const table = html("table", { role: "grid", "aria-label": title }, html("thead", {}, head), this.#body);
    this.#scroller = html("div", { class: "scroller" }, table, this.#empty);
    const pager = html("span", { class: "pager" }, this.#range, ...(rows.length > PAGE_ROWS ? this.#turns : []));
    const bar = html("div", { class: "spread" }, html("h2", {}, title), rows.length > 0 && this.#searchBox(), pager);
    this.element = html("section", { class: this.#columns.length > 4 ? "rows" : "rows roomy" }, bar, this.#scroller);
    report.watch((choice, before) => {
      if (changesFilter(choice, before)) this.#refill();
      if (choice.place !== before.place || choice.row !== before.row) this.#follow();
    });
  }

  /** Enter picks the first row that is left, or else the first place. */
  #searchBox(): HTMLElement {
    const report = this.#report;
    const box = html("input", { type: "search", placeholder: "Search by name", "aria-label": "Search by name" });
    box.addEventListener("input", () => report.choose({ search: box.value }));
    box.addEventListener("keydown", ({ key }) => {
      if (key !== "Enter") return;
      if (this.#order.length > 0) report.pickRow(this.#order[0]);
      else report.pickPlace(indexes(report.content.places.length).find(this.#filter.showsPlace));
    });
    return box;
  }

  #heading(column: Column): HTMLElement {
    const heading = html("th", { scope: "col", class: column.numeric && "number" });
    heading.append(button({}, column.heading, () => this.#sort(column, heading)));
    return heading;
  }

  #sort({ meaning, numeric, valueAt }: Column, heading: HTMLElement): void {
    const all = indexes(this.#sorted.length);
    const before = heading.getAttribute("aria-sort");
    const descending = before ? before === "ascending" : ["score", "amount", "estimate", "share"].includes(meaning);
    for (const other of heading.parentElement?.children ?? []) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
    const values = all.map((row) => (numeric ? asNumber(valueAt(row)) : valueAt(row) || null));
    this.#sorted = all.sort((a, b) => compare(values[a], values[b], descending ? -1 : 1));
    this.#refill();
  }

  #refill(): void {
    this.#order = this.#sorted.filter(this.#filter.showsRow);
    this.#empty.hidden = this.#order.length > 0;
    const none = this.#report.content.findings ? "Nothing stands out." : "No row matched.";
    fill(
      this.#empty,
      this.#sorted.length > 0 ? "No row is left by the search, the legend and the range of time." : none,
    );
    this.#turn(-this.#page);
  }

  #turn(by: number): void {
    const count = this.#order.length;
    this.#page += by;
    const first = this.#page * PAGE_ROWS;
    const end = Math.min(count, first + PAGE_ROWS);
    fill(this.#body, ...this.#order.slice(first, end).map((row) => this.#line(row)));
    const all = this.#sorted.length;
    const whole = count < all ? `${grouped(count)} of ${counted(all, "row")}` : counted(count, "row");
    fill(this.#range, count > PAGE_ROWS ? `${grouped(first + 1)}–${grouped(end)} of ${grouped(count)}` : whole);
    this.#turns[0].disabled = first === 0;
    this.#turns[1].disabled = end === count;
    this.#scroller.scrollTop = 0;
    this.#highlight();
  }

  #line(row: number): HTMLElement {
    const cells = this.#columns.map((column) =>
      html("td", { class: column.numeric && "number" }, ...cellContent(this.#report, row, column)),
    );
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
    const position = this.#order.indexOf(row ?? -1);
    const page = position < 0 ? this.#page : Math.floor(position / PAGE_ROWS);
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
