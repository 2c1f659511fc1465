/** The panel about the place that the reader has picked. */
import { capitalised, counted } from "../../util/words.ts";
import { amount } from "../display.ts";
import { gradeColour } from "../palette.ts";
import { PATTERN_STYLES } from "../patterns.ts";
import type { Series } from "../report/data.ts";
import type { Page } from "./atlas.ts";
import { axisOf, bars, chartOf, level } from "./chart.ts";
import { type Child, fill, html } from "./dom.ts";
import { swatchKey } from "./legend.ts";
import type { Choice, Report } from "./report.ts";
import { seriesChart } from "./series-chart.ts";
import { rangeText } from "./themes.ts";
import { hasWeekGrid, weekGrid } from "./week-grid.ts";
import { placeName, placePosition, stepLabel, stepName, unbroken, valueName, valueText } from "./wording.ts";

const QUIET_BAR = "#c9ced3";

interface Part {
  content: Child[];
  update?(choice: Choice): void;
}

export function pickedPanel(page: Page): HTMLElement {
  const panel = html("section", { class: "picked", "aria-label": "Picked place" });
  let parts: Part[] = [];
  page.report.watch((choice, before) => {
    if (choice.place !== before.place || parts.length === 0) {
      parts = choice.place === undefined ? invitation(page.report) : partsOf(page, choice.place);
      fill(panel, ...parts.flatMap(({ content }) => content));
    }
    for (const { update } of parts) update?.(choice);
  });
  return panel;
}

function invitation(report: Report): Part[] {
  const { counts } = report.content;
  const words = counts
    ? "Pick a place on the map or in the table to see more of it."
    : "Pick a row to find it on the map.";
  const totals = counts?.steps.map(({ total }) => total) ?? [];
  return [
    { content: [html("p", { class: "muted" }, words)] },
    ...(hasWeekGrid(report) ? [weekPart(report, totals, " everywhere")] : []),
  ];
}

function weekPart(report: Report, values: number[], where = ""): Part {
  const { element, update } = weekGrid(
    report,
    values,
    `${valueName(report.summary)}${where}, by hour and day of the week`,
  );
  return { content: [element], update };
}

function partsOf({ report, theme }: Page, place: number): Part[] {
  const { series, total, near, centre } = report.content.places[place];
  const overTime = series !== undefined && series.z.length > 1;
  const notes = [
    (near || centre) && placePosition(report, place),
    overTime && total !== undefined && `${valueText(report.summary, total)} over the period`,
  ].filter(Boolean);
  const heading = html("h2", { "aria-live": "polite" }, placeName(report, place));
  const title = html(
    "div",
    { class: "spread" },
    heading,
    html("span", { class: "muted" }, capitalised(notes.join(" · "))),
  );
  const finding = report.content.findings?.[place];
  if (finding)
    return [{ content: [title, html("p", {}, `It ${unbroken(finding.words)}`)] }, ...findingChart(report, place)];
  const pattern = patternLine(report, report.rowsOf[place][0]);
  if (overTime) return [{ content: [title, pattern] }, ...charts(report, series)];
  return [{ content: [title, pattern ?? html("p", {}, capitalised(theme().describe(place)))] }];
}

function findingChart(report: Report, row: number): Part[] {
  const series = report.content.findings?.[row].series;
  if (!series) return [];
  const [chart, inRange] = [seriesChart(report, row, series), html("strong")];
  return [
    { content: [chart.element], update: chart.update },
    { content: [html("p", {}, inRange)], update: () => fill(inRange, rangeText(report, row)) },
  ];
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
  const { bands, counts: { steps = [] } = {} } = content;
  const [hot = null, cold = null] = [bands?.hot[1], bands?.cold[1]];
  const amounts = axisOf(values);
  const scores = axisOf([...z, hot]);
  const limits = [hot ?? [], cold ? -cold : []].flat().filter((limit) => limit >= scores.least);
  const time = (step: number): string => stepLabel(summary, steps[step].time);
  return [
    hasWeekGrid(report)
      ? weekPart(report, values)
      : labelledChart(report, {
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
    update(choice) {
      chart.follow(choice);
      fill(reading, choice.patterns || choice.range ? range : at(choice.step));
    },
  };
}
