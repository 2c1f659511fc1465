/** The steps of a week as a grid, with a row for each day and a column for each time of day. */
import { indexes } from "../../util/numbers.ts";
import { amount } from "../display.ts";
import { html } from "./dom.ts";
import type { Choice, Report } from "./report.ts";
import { cycleOf, valueText } from "./wording.ts";

const DAYS = 7;
/** From none to the most. */
const SHADES = ["#f3f4f5", "#fff0b8", "#fed27a", "#fb9b46", "#e8512e", "#a50f26"];
const HOURS_LABELLED = 8;

export function hasWeekGrid({ content: { counts }, summary }: Report): boolean {
  const length = counts?.steps.length ?? 0;
  return cycleOf(summary) === "week" && length === summary.steps && length > DAYS && length % DAYS === 0;
}

/** A click on a square shows that step. The slider does the same for the keyboard. */
export function weekGrid(
  report: Report,
  values: number[],
  caption: string,
): { element: HTMLElement; update(choice: Choice): void } {
  const times = (report.content.counts?.steps ?? []).map(({ time }) => time);
  const across = times.length / DAYS;
  const most = values.reduce((a, b) => Math.max(a, b), 0);
  const squares = values.map((value, step) => {
    const shade = SHADES[value > 0 ? Math.ceil(((SHADES.length - 1) * value) / most) : 0];
    const square = html("td", {
      style: `background: ${shade}`,
      title: `${times[step]}: ${valueText(report.summary, value)}`,
    });
    square.addEventListener("click", () => report.showStep(step));
    return square;
  });
  const span = Math.ceil(across / HOURS_LABELLED);
  const hours = indexes(Math.ceil(across / span)).map((index) =>
    html("th", { scope: "col", colspan: Math.min(span, across - index * span) }, times[index * span].slice(4)),
  );
  const days = indexes(DAYS).map((day) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, times[day * across].slice(0, 3)),
      ...squares.slice(day * across, (day + 1) * across),
    ),
  );
  const scale = SHADES.map((shade) => html("span", { class: "shade-key", style: `background: ${shade}` }));
  const element = html(
    "div",
    { class: "week" },
    html(
      "p",
      { class: "spread caption muted" },
      html("span", {}, caption),
      html("span", {}, "0 ", ...scale, ` ${amount(most)}`),
    ),
    html("table", { "aria-label": caption }, html("tr", {}, html("th"), ...hours), ...days),
  );
  return {
    element,
    update({ step, range: [from, to] = [step, step] }) {
      for (const [index, square] of squares.entries()) square.classList.toggle("now", index === from || index === to);
    },
  };
}
