import { clamp } from "../../util/numbers.ts";
import { amount } from "../display.ts";
import type { CubeContent } from "../report/data.ts";
import { axisOf, bars, chartOf } from "./chart.ts";
import { button, fill, html, icon } from "./dom.ts";
import type { Report } from "./report.ts";
import { stepLabel, stepName, valueName, valueText } from "./wording.ts";

const ICONS = { play: "M4.5 2.5v11l9-5.5z", pause: "M4 3h3v10H4zM9 3h3v10H9z" };
const PLAY = { wholeMs: 15_000, fastestMs: 60, slowestMs: 600 };

/** The slider and its play button, with a chart of the events in each step. */
export function timeBar(report: Report, { steps }: CubeContent): HTMLElement {
  const { summary } = report;
  const totals = steps.map(({ total }) => total);
  const axis = axisOf(totals);
  const caption = `${valueName(summary)} per ${stepName(summary)}`;
  const chart = chartOf(report, caption, ...bars(totals, axis, () => "#b9c1c9"));
  const slider = html("input", { type: "range", min: 0, max: steps.length - 1, "aria-label": "Time step" });
  slider.addEventListener("input", () => report.showStep(slider.valueAsNumber));
  const labelOf = (step: number): string => stepLabel(summary, steps[step].time);

  const now = html("span");
  report.watch(({ step, patterns }) => {
    slider.value = String(step);
    slider.setAttribute("aria-valuetext", labelOf(step));
    chart.point(patterns ? undefined : step);
    if (patterns) fill(now, html("strong", {}, "Whole period"), " · slide to see one step");
    else fill(now, html("strong", {}, labelOf(step)), ` · ${valueText(summary, totals[step])}`);
  });
  return html(
    "section",
    { class: "time", "aria-label": "Time", style: `--steps: ${steps.length}` },
    playButton(report, steps.length),
    html("p", { class: "spread" }, now, html("span", { class: "muted" }, `${caption}, up to ${amount(axis.most)}`)),
    html("div", { class: "track" }, chart.element, slider),
    html("p", { class: "spread muted" }, html("span", {}, labelOf(0)), html("span", {}, labelOf(steps.length - 1))),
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
  report.watch(({ step, patterns }) => (step !== playedStep || patterns) && pause());
  return element;
}
