/** Small charts with one value for each step. They stretch to their box, so their labels are HTML. */
import { clamp } from "../../util/numbers.ts";
import { type Child, html, svg } from "./dom.ts";
import type { Choice, Report } from "./report.ts";

const HEIGHT = 100;

export interface Axis {
  least: number;
  most: number;
  y(value: number): number;
}

/** An axis that covers the values and 0. */
export function axisOf(values: (number | null)[]): Axis {
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce<number>((a, b) => pick(a, b ?? 0), 0));
  return { least, most, y: (value) => HEIGHT * (1 - (value - least) / (most - least || 1)) };
}

/** Bars from 0, with one path for each colour. */
export function bars(values: (number | null)[], { y }: Axis, colourOf: (step: number) => string): SVGElement[] {
  const gap = values.length > 150 ? 0 : 0.1;
  const paths = new Map<string, string>();
  values.forEach((value, step) => {
    if (!value) return;
    const bar = `M${step + gap} ${y(0)}V${y(value)}h${1 - 2 * gap}V${y(0)}z`;
    paths.set(colourOf(step), (paths.get(colourOf(step)) ?? "") + bar);
  });
  return [...paths].map(([fill, d]) => svg("path", { d, fill }));
}

export function level(value: number, { y }: Axis, className: string): SVGElement {
  return svg("line", { class: className, x1: 0, x2: "100%", y1: y(value), y2: y(value) });
}

/** A line with a level stretch for each step. */
export function staircase(values: number[], { y }: Axis): SVGElement {
  return svg("path", {
    class: "expected",
    d: values.map((value, step) => `${step === 0 ? "M0 " : "V"}${y(value)}h1`).join(""),
  });
}

/** The marks of so many steps, stretched to their box. */
export function plotOf(steps: number, label: string, ...marks: Child[]): SVGElement {
  return svg(
    "svg",
    { viewBox: `0 0 ${steps} ${HEIGHT}`, preserveAspectRatio: "none", role: "img", "aria-label": label },
    ...marks,
  );
}

/** Shades the steps from the first to the last of a range, or hides. */
export function shadeOf(steps: number, className = "shade"): { element: HTMLElement; cover(range?: number[]): void } {
  const element = html("div", { class: className, hidden: true });
  return {
    element,
    cover(range) {
      const [from, to] = [Math.max(0, range?.[0] ?? 0), Math.min(steps - 1, range?.[1] ?? -1)];
      element.hidden = from > to;
      Object.assign(element.style, { left: `${(100 * from) / steps}%`, width: `${(100 * (to - from + 1)) / steps}%` });
    },
  };
}

export function stepAt(element: Element, steps: number, clientX: number): number {
  const { left, width } = element.getBoundingClientRect();
  return clamp(Math.floor(((clientX - left) / width) * steps), 0, steps - 1);
}

interface Chart {
  element: HTMLElement;
  /** Marks the step or the range that is on show. */
  follow(choice: Choice): void;
}

/** Of the page's steps. A click on it shows that step, and a drag across it that range. */
export function chartOf(report: Report, label: string, ...marks: Child[]): Chart {
  const { counts, bands } = report.content;
  const steps = counts?.steps.length ?? 1;
  const [cursor, shade] = [html("div", { class: "cursor" }), shadeOf(steps)];
  const element = html("div", { class: "chart" }, shade.element, plotOf(steps, label, ...marks), cursor);
  let first: number | undefined;
  element.addEventListener("pointerdown", ({ clientX, pointerId }) => {
    first = stepAt(element, steps, clientX);
    element.setPointerCapture(pointerId);
    if (bands) report.showStep(first);
    else report.showRange(first, first);
  });
  element.addEventListener("pointermove", ({ clientX }) => {
    const step = stepAt(element, steps, clientX);
    if (first !== undefined && (step !== first || report.choice.range)) report.showRange(first, step);
  });
  element.addEventListener("lostpointercapture", () => {
    first = undefined;
  });
  return {
    element,
    follow({ step, patterns, range }) {
      cursor.hidden = patterns || !bands || range !== undefined;
      cursor.style.left = `${((step + 0.5) / steps) * 100}%`;
      shade.cover(range);
    },
  };
}
