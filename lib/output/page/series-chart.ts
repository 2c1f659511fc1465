/** A finding's series against what was expected, on labelled axes. */
import type { ObservedSeries } from "../../answer.ts";
import { indexes } from "../../util/numbers.ts";
import { capitalised, roughly } from "../../util/words.ts";
import { amount } from "../display.ts";
import { gradeColour } from "../palette.ts";
import { roundUp } from "./backdrop.ts";
import { axisOf, bars, level, plotOf, shadeOf, staircase, stepAt } from "./chart.ts";
import { fill, html } from "./dom.ts";
import type { Report } from "./report.ts";
import { stepLabel, stepName, valueName } from "./wording.ts";

const BAR = "#aeb7c0";
const TICKS = { up: 4, across: 4 };

export function seriesChart(
  report: Report,
  row: number,
  { first, times, observed, expected }: ObservedSeries,
): { element: HTMLElement; update(): void } {
  const { summary } = report;
  const { length } = times;
  const { least, most } = axisOf([...observed, ...expected]);
  const gap = Math.max(observed.every(Number.isInteger) ? 1 : 0, roundUp((most - least || 1) / TICKS.up));
  const [lowest, highest] = [Math.floor(least / gap), Math.ceil(most / gap)];
  const levels = indexes(highest - lowest + 1).map((index) => Number(((lowest + index) * gap).toPrecision(12)));
  const axis = axisOf(levels);
  const own = report.stepsOf(row)?.map((t) => t - first);
  const colourOf = (step: number): string => (own && step >= own[0] && step <= own[1] ? gradeColour(4) : BAR);

  const title = `${valueName(summary)} per ${stepName(summary)}`;
  const [found, chosen] = [shadeOf(length, "shade found"), shadeOf(length)];
  found.cover(own);
  const marks = [
    ...levels.map((each) => level(each, axis, each ? "rule" : "zero")),
    ...bars(observed, axis, colourOf),
    staircase(expected, axis),
  ];
  const chart = html(
    "div",
    { class: "chart" },
    chosen.element,
    found.element,
    plotOf(length, `${title}, observed and expected`, ...marks),
  );
  const keys = [html("span", { class: "bar-key" }, "Observed"), html("span", { class: "line-key" }, "Expected")];
  const reading = html("span", {}, ...keys);
  chart.addEventListener("pointermove", ({ clientX }) => {
    const step = stepAt(chart, length, clientX);
    fill(
      reading,
      html(
        "strong",
        {},
        `${stepLabel(summary, times[step])}: ${amount(observed[step])} against ${roughly(expected[step])}`,
      ),
    );
  });
  chart.addEventListener("pointerleave", () => fill(reading, ...keys));

  const ticks = [
    ...new Set(indexes(TICKS.across).map((index) => Math.round((index * (length - 1)) / (TICKS.across - 1)))),
  ];
  const dateOf = (step: number): string => stepLabel(summary, times[step]).replace(/^\w{3} (?=\d\d? )/, "");
  const element = html(
    "figure",
    { class: "plot" },
    html("figcaption", { class: "spread" }, html("span", { class: "muted" }, title), reading),
    html("div", { class: "y-ticks" }, ...levels.toReversed().map((each) => html("span", {}, amount(each)))),
    chart,
    html(
      "div",
      { class: "x-ticks" },
      ...ticks.map((step) => html("span", { style: `--at: ${(100 * (step + 0.5)) / length}%` }, dateOf(step))),
    ),
    html("p", { class: "x-title muted" }, capitalised(stepName(summary))),
  );
  return { element, update: () => chosen.cover(report.choice.range && report.period.map((t) => t - first)) };
}
