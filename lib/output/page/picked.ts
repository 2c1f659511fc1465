/** The panel about the place that the reader has picked. */
import { counted } from "../../util/words.ts";
import { amount } from "../display.ts";
import type { Series } from "../report/data.ts";
import { axisOf, bars, chartOf, level } from "./chart.ts";
import { type Child, fill, html } from "./dom.ts";
import { swatchKey } from "./legend.ts";
import { PATTERN_STYLES } from "./patterns.ts";
import type { Report } from "./report.ts";
import { gradeColour, type Theme } from "./themes.ts";
import { capitalised, placeName, stepLabel, stepName, valueName, valueText } from "./wording.ts";

const QUIET_BAR = "#c9ced3";

interface Part {
  content: Child[];
  update?(step: number, patterns: boolean): void;
}

export function pickedPanel(report: Report, theme: () => Theme): HTMLElement {
  const panel = html("section", { class: "picked", "aria-label": "Picked place" });
  let parts: Part[] = [];
  report.watch(({ place, step, patterns }, before) => {
    if (place !== before.place || parts.length === 0) {
      parts = place === undefined ? [invitation(report)] : partsOf(report, place, theme);
      fill(panel, ...parts.flatMap(({ content }) => content));
    }
    for (const { update } of parts) update?.(step, patterns);
  });
  return panel;
}

function invitation({ content: { cube } }: Report): Part {
  const words = cube
    ? "Pick a place on the map or in the table to see its scores."
    : "Pick a row to find it on the map.";
  return { content: [html("p", { class: "muted" }, words)] };
}

function partsOf(report: Report, place: number, theme: () => Theme): Part[] {
  const { series, total } = report.content.places[place];
  const overTime = series !== undefined && series.z.length > 1;
  const sum = overTime && total !== undefined && `${capitalised(valueText(report.summary, total))}  over the period`;
  const heading = html("h2", { "aria-live": "polite" }, placeName(report, place));
  const title = html("div", { class: "spread" }, heading, sum && html("span", { class: "muted" }, sum));
  const pattern = patternLine(report, report.rowsOf[place][0]);
  if (overTime) return [{ content: [title, pattern] }, ...charts(report, series)];
  const line = pattern ?? html("p", {}, capitalised(theme().describe(place)));
  return [{ content: [title, line] }];
}

function patternLine(report: Report, row: number | undefined): HTMLElement | undefined {
  if (row === undefined || report.content.presentation.colours !== "patterns") return undefined;
  const style = PATTERN_STYLES.get(report.shown(row, "pattern"));
  if (!style) return undefined;
  const [hot, cold] = ["hot_steps", "cold_steps"].map((column) => Number(report.value(row, column)));
  const words = ` · hot in ${counted(hot, "step")}, cold in ${cold} · trend z = ${report.shown(row, "trend_z")}`;
  return html("p", { title: style.meaning }, swatchKey(style), " ", html("strong", {}, style.label), words);
}

function charts(report: Report, { values, z, grades }: Series): Part[] {
  const { summary, content } = report;
  const { steps = [], bands } = content.cube ?? {};
  const [hot = null, cold = null] = [bands?.hot[1], bands?.cold[1]];
  const amounts = axisOf(values);
  const scores = axisOf([...z, hot]);
  const limits = [hot ?? [], cold ? -cold : []].flat().filter((limit) => limit >= scores.least);
  const time = (step: number): string => stepLabel(summary, steps[step].time);
  return [
    labelledChart(report, {
      caption: `${valueName(summary)} per ${stepName(summary)}`,
      marks: [...bars(values, amounts, () => "#8b96a1"), level(0, amounts, "zero")],
      range: `up to ${amount(amounts.most)}`,
      at: (step) => `${time(step)}: ${amount(values[step])}`,
    }),
    labelledChart(report, {
      caption: limits.length > 0 ? "Gi* z (dashed: 95 % confidence begins)" : "Gi* z",
      marks: [
        ...bars(z, scores, (step) => (grades[step] === 0 ? QUIET_BAR : gradeColour(grades[step]))),
        level(0, scores, "zero"),
        ...limits.map((limit) => level(limit, scores, "limit")),
      ],
      range: `up to ${axisOf(z).most.toFixed(2)}`,
      at: (step) => (z[step] === null ? "no score" : `z = ${z[step].toFixed(2)}`),
    }),
  ];
}

interface ChartParts {
  caption: string;
  marks: Child[];
  /** Read out when no step is on show. */
  range: string;
  at(step: number): string;
}

function labelledChart(report: Report, { caption, marks, range, at }: ChartParts): Part {
  const chart = chartOf(report, caption, ...marks);
  const reading = html("strong");
  return {
    content: [
      html("p", { class: "spread caption" }, html("span", { class: "muted" }, caption), reading),
      chart.element,
    ],
    update(step, patterns) {
      chart.point(patterns ? undefined : step);
      fill(reading, patterns ? range : at(step));
    },
  };
}
