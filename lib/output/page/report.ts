import type { Value } from "../../answer.ts";
import type { Summary } from "../../result.ts";
import { type ColumnStyle, columnStyles } from "../display.ts";
import type { Swatch } from "../palette.ts";
import type { PageContent } from "../report/data.ts";

/** What the reader has chosen. Indexes are those of the content. */
export interface Choice {
  step: number;
  place?: number;
  row?: number;
  /** For trends: whether the map shows the patterns, or one step's scores. */
  patterns: boolean;
  /** The first and the last step of a range, which then stands in place of `step`. */
  range?: [from: number, to: number];
  /** The entries of the legend that alone are shown. With none, all are. */
  only: Swatch[];
  search: string;
}

type Listener = (choice: Choice, before: Partial<Choice>) => void;

/** The findings and the reader's choice, which every part of the page shares. */
export class Report {
  readonly content: PageContent;
  readonly summary: Summary;
  readonly styles: ColumnStyle[];
  /** For each place, its rows in order. */
  readonly rowsOf: number[][];
  readonly #stepIndexes: Map<number, number>;
  readonly #listeners: Listener[] = [];
  #choice: Choice;

  constructor(content: PageContent, summary: Summary) {
    const { columns, rows, places, counts } = content;
    this.content = content;
    this.summary = summary;
    this.styles = columnStyles(
      columns,
      rows.map(({ values }) => values),
      content.presentation.meanings,
    );
    this.rowsOf = places.map(() => []);
    for (const [row, { place }] of rows.entries()) if (place !== undefined) this.rowsOf[place].push(row);
    this.#stepIndexes = new Map(counts?.steps.map(({ t }, index) => [t, index]));
    const step = this.stepOf(0) ?? Math.max(0, this.#stepIndexes.size - 1);
    const place = counts ? rows[0]?.place : undefined;
    this.#choice = {
      step,
      place,
      row: place === undefined ? undefined : 0,
      patterns: content.presentation.colours === "patterns",
      only: [],
      search: "",
    };
  }

  get choice(): Choice {
    return this.#choice;
  }

  value(row: number, column: string): Value | undefined {
    return this.content.rows[row]?.values[this.content.columns.indexOf(column)];
  }

  /** A row's value as the table shows it. */
  shown(row: number, column: string): string {
    return this.styles[this.content.columns.indexOf(column)]?.show(this.value(row, column) ?? null) ?? "";
  }

  /** The step that a ranked row is about, if the page has it. */
  stepOf(row: number): number | undefined {
    return this.#stepIndexes.get(this.value(row, "t") as number);
  }

  /** Calls `listener` now, and after each change. */
  watch(listener: Listener): void {
    this.#listeners.push(listener);
    listener(this.#choice, {});
  }

  choose(change: Partial<Choice>): void {
    const before = this.#choice;
    this.#choice = { ...before, ...change };
    // The patterns have a legend of their own.
    if (this.#choice.patterns !== before.patterns) this.#choice.only = [];
    for (const listener of this.#listeners) listener(this.#choice, before);
  }

  pickRow(row: number): void {
    this.choose({ row, place: this.content.rows[row].place, step: this.stepOf(row) ?? this.#choice.step });
  }

  /** Picks a place, with its row for the step on show or else its first. */
  pickPlace(place: number | undefined): void {
    const rows = place === undefined ? [] : this.rowsOf[place];
    this.choose({ place, row: rows.find((row) => this.stepOf(row) === this.#choice.step) ?? rows[0] });
  }

  showStep(step: number): void {
    this.choose({ step, patterns: false, range: undefined });
  }

  showRange(one: number, other: number): void {
    this.choose({ range: [Math.min(one, other), Math.max(one, other)], patterns: false });
  }

  /** The chosen range, or else the whole period, by the `t` of its first and last step. */
  get period(): [first: number, last: number] {
    const { range } = this.#choice;
    const steps = this.content.counts?.steps ?? [];
    return range ? [steps[range[0]].t, (steps[range[1] + 1]?.t ?? Infinity) - 1] : [0, Infinity];
  }

  /** The steps that a row is about, by their `t`. Undefined for a row of the whole period. */
  stepsOf(row: number): [first: number, last: number] | undefined {
    const t = this.content.counts && this.value(row, "t");
    return typeof t === "number" ? [t, t + Number(this.value(row, "steps") ?? 1) - 1] : undefined;
  }
}
