/** Small charts with one value for each step. They stretch to their box, so their labels are HTML. */
import { clamp } from "../../util/numbers.ts";
import { type Child, html, svg } from "./dom.ts";
import type { Report } from "./report.ts";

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

interface Chart {
  element: HTMLElement;
  /** Moves the cursor, or hides it. */
  point(step: number | undefined): void;
}

/** A click on it shows that step. */
export function chartOf(report: Report, label: string, ...marks: Child[]): Chart {
  const steps = report.content.cube?.steps.length ?? 1;
  const cursor = html("div", { class: "cursor" });
  const attributes = { viewBox: `0 0 ${steps} ${HEIGHT}`, preserveAspectRatio: "none", role: "img" };
  const drawing = svg("svg", { ...attributes, "aria-label": label }, ...marks);
  const element = html("div", { class: "chart" }, drawing, cursor);
  element.addEventListener("click", ({ clientX }) => {
    const { left, width } = element.getBoundingClientRect();
    report.showStep(clamp(Math.floor(((clientX - left) / width) * steps), 0, steps - 1));
  });
  return {
    element,
    point(step) {
      cursor.hidden = step === undefined;
      cursor.style.left = `${(((step ?? 0) + 0.5) / steps) * 100}%`;
    },
  };
}
