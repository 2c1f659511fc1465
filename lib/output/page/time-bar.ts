import { clamp, sum } from "../../util/numbers.ts";
import { amount } from "../display.ts";
import type { Counts } from "../report/data.ts";
import { axisOf, bars, chartOf } from "./chart.ts";
import { button, fill, html, icon } from "./dom.ts";
import type { Report } from "./report.ts";
import { stepLabel, stepName, timeText, valueName, valueText } from "./wording.ts";

const ICONS = { play: "M4.5 2.5v11l9-5.5z", pause: "M4 3h3v10H4zM9 3h3v10H9z" };
const PLAY = { wholeMs: 15_000, fastestMs: 60, slowestMs: 600 };

/** A chart of the events in each step and a choice of range. Where places have scores by step, a slider and its play button too. */
export function timeBar(report: Report, { steps }: Counts): HTMLElement {
  const { summary } = report;
  const isStepped = report.content.bands !== undefined;
  const totals = steps.map(({ total }) => total);
  const axis = axisOf(totals);
  const width = isStepped ? 1 : steps[1].t;
  const caption = `${valueName(summary)} per ${width > 1 ? `${width} steps` : stepName(summary)}`;
  const chart = chartOf(report, caption, ...bars(totals, axis, () => "#b9c1c9"));
  const slider = html("input", { type: "range", min: 0, max: steps.length - 1, "aria-label": "Time step" });
  slider.addEventListener("input", () => report.showStep(slider.valueAsNumber));
  const labels = steps.map(({ time }) => stepLabel(summary, time));

  const now = html("span");
  report.watch((choice) => {
    const { step, patterns, range } = choice;
    slider.value = String(step);
    slider.setAttribute("aria-valuetext", labels[step]);
    chart.follow(choice);
    const [from, to] = range ?? [step, step];
    if (patterns) fill(now, html("strong", {}, "Whole period"), " · slide to see one step");
    else if (!range && !isStepped) fill(now, html("strong", {}, "Whole period"), " · drag across the chart for a part");
    else fill(now, html("strong", {}, timeText(report)), ` · ${valueText(summary, sum(totals.slice(from, to + 1)))}`);
  });
  return html(
    "section",
    { class: isStepped ? "time stepped" : "time", "aria-label": "Time", style: `--steps: ${steps.length}` },
    isStepped && playButton(report, steps.length),
    html("p", { class: "spread" }, now, html("span", { class: "muted" }, `${caption}, up to ${amount(axis.most)}`)),
    html("div", { class: "track" }, chart.element, isStepped && slider),
    rangeChoice(report, labels),
  );
}

/** The two ends of the chart's axis, which also choose a range. */
function rangeChoice(report: Report, labels: string[]): HTMLElement {
  const ends = ["From", "To"].map((name) =>
    html("select", { "aria-label": `${name} step` }, ...labels.map((label) => html("option", {}, label))),
  );
  for (const end of ends)
    end.addEventListener("change", () => report.showRange(ends[0].selectedIndex, ends[1].selectedIndex));
  const clear = button({ class: "link" }, "Clear the range", () => report.choose({ range: undefined }));
  report.watch(({ range }) => {
    [ends[0].selectedIndex, ends[1].selectedIndex] = range ?? [0, labels.length - 1];
    clear.hidden = range === undefined;
  });
  return html(
    "p",
    { class: "spread muted ends" },
    html("label", {}, "From ", ends[0]),
    clear,
    html("label", {}, "to ", ends[1]),
  );
}

function playButton(report: Report, steps: number): HTMLElement {
  let timer: number | undefined;
  let playedStep: number | undefined;
  const element = button({ class: "play" }, undefined, () => (timer === undefined ? play() : pause()));
  function label(action: keyof typeof ICONS): void {
    element.setAttribute("aria-label", action === "play" ? "Play" : "Pause");
    fill(element, icon(ICONS[action]));
  }
  function advance(): void {
    playedStep = (report.choice.step + 1) % steps;
    report.showStep(playedStep);
    if (playedStep === steps - 1) pause();
  }
  function play(): void {
    timer = window.setInterval(advance, clamp(PLAY.wholeMs / steps, PLAY.fastestMs, PLAY.slowestMs));
    label("pause");
    advance();
  }
  function pause(): void {
    clearInterval(timer);
    timer = undefined;
    label("play");
  }
  // Whatever else moves the time has taken over.
  report.watch(({ step, patterns, range }) => (step !== playedStep || patterns || range) && pause());
  return element;
}
