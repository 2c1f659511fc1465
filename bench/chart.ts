/** The two panels of `scaling.svg`. */
import { indexes } from "../lib/util/numbers.ts";

export interface Series {
  name: string;
  /** One for each number of workers. */
  seconds: number[];
}

interface Line {
  values: number[];
  colour: string;
  dashed?: boolean;
}

const PLOT = { left: 56, top: 44, width: 270, height: 190 };
const PANEL_WIDTH = 360;
const HEIGHT = 320;
/** From Okabe and Ito's palette, which colour-blind readers can tell apart. */
const COLOURS = ["#e69f00", "#0072b2"];
const GREY = "#888";

export function scalingChart(workers: number[], series: Series[]): string {
  const lines = (valuesOf: (seconds: number[]) => number[]): Line[] =>
    series.map(({ seconds }, index) => ({ values: valuesOf(seconds), colour: COLOURS[index] }));
  const ideal = { values: workers, colour: GREY, dashed: true };
  const speedUps = lines((seconds) => seconds.map((time) => seconds[0] / time));
  const legend = [...series.map(({ name }) => name), "ideal"].map((name, index) => {
    const x = 170 + 150 * index;
    const line = stroke(`${x},302 ${x + 22},302`, [...speedUps, ideal][index]);
    return `${line}<text x="${x + 28}" y="306">${name}</text>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * PANEL_WIDTH} ${HEIGHT}" width="${2 * PANEL_WIDTH}"`,
    '  font-family="sans-serif" font-size="12" fill="#222" role="img">',
    "<title>Speed-up and scale-up</title>",
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...panel("Speed-up over one worker", workers, [ideal, ...speedUps]),
    `<g transform="translate(${PANEL_WIDTH})">`,
    ...panel(
      "Scale-up: seconds by size of input",
      workers,
      lines((seconds) => seconds),
    ),
    "</g>",
    ...legend,
    "</svg>\n",
  ].join("\n");
}

function panel(title: string, workers: number[], lines: Line[]): string[] {
  const { left, top, width, height } = PLOT;
  const ticks = ticksUpTo(Math.max(...lines.flatMap(({ values }) => values)));
  const x = (count: number): number => Math.round(left + (width * (count - 0.75)) / (Math.max(...workers) - 0.5));
  const y = (value: number): number => Math.round(top + height * (1 - value / Math.max(...ticks)));
  return [
    `<text x="${left}" y="24" font-size="14" font-weight="bold">${title}</text>`,
    ...ticks.map((tick) => `<path d="M${left} ${y(tick)}h${width}" stroke="#ddd"/>`),
    ...ticks.map((tick) => `<text x="${left - 8}" y="${y(tick) + 4}" text-anchor="end">${tick}</text>`),
    ...workers.map((count) => `<text x="${x(count)}" y="${y(0) + 18}" text-anchor="middle">${count}</text>`),
    `<text x="${left + width / 2}" y="${y(0) + 36}" text-anchor="middle">workers</text>`,
    ...lines.flatMap((line) => {
      const points = line.values.map((value, index) => [x(workers[index]), y(value)]);
      const dots = points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="4" fill="${line.colour}"/>`);
      return [stroke(points.join(" "), line), ...(line.dashed ? [] : dots)];
    }),
  ];
}

function stroke(points: string, { colour, dashed }: Line): string {
  const dashes = dashed ? ' stroke-dasharray="5 4"' : "";
  return `<polyline points="${points}" fill="none" stroke="${colour}" stroke-width="2"${dashes}/>`;
}

/** Round numbers from 0 that reach `most` in at most five steps. */
function ticksUpTo(most: number): number[] {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = power * ([1, 2, 5].find((multiple) => 5 * multiple * power >= most) ?? 10);
  return indexes(Math.ceil(most / step) + 1).map((index) => Number((index * step).toPrecision(3)));
}
