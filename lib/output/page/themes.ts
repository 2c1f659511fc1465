/** How each analysis colours its places, and the legend that says so. */
import { counted, grouped } from "../../util/words.ts";
import { figures } from "../display.ts";
import type { Bands } from "../report/data.ts";
import { NO_PATTERN, PATTERN_STYLES } from "./patterns.ts";
import type { Report } from "./report.ts";
import { valueText } from "./wording.ts";

/** One entry of a legend, and the look of the places that it stands for. */
export interface Swatch {
  label: string;
  detail?: string;
  colour: string;
  glyph?: string;
  ink?: string;
  /** Nothing stands out here, so a cell is left clear. */
  quiet?: boolean;
}

export interface Theme {
  /** In the legend's order. On the map the earlier lie over the later. */
  swatches: Swatch[];
  swatchOf(place: number): Swatch | undefined;
  /** A line about a place, under its name. */
  describe(place: number): string;
}

const MATCH_COLOUR = "#c8372d";

/** After ColorBrewer's RdBu and YlOrRd, which read well with every common kind of colour blindness. */
const HOT = ["#fddcc8", "#f8b89a", "#ee8d6e", "#cf4a40", "#8a0f25"];
const COLD = ["#cbe3f3", "#a0cbe5", "#69a9d1", "#2f79b5", "#134b87"];
const AMOUNTS = ["#fff0b8", "#fed27a", "#fb9b46", "#e8512e", "#a50f26"];

/** The colour of a grade from −5 to 5. */
export function gradeColour(grade: number): string {
  return (grade > 0 ? HOT : COLD)[Math.abs(grade) - 1] ?? NO_PATTERN.colour;
}

/** Gives the theme for the reader's choice at the time. */
export function themesOf(report: Report): () => Theme {
  const { cube, presentation } = report.content;
  if (!cube) {
    const theme = presentation.colours === "counts" ? countTheme(report) : matchTheme(report);
    return () => theme;
  }
  const scores = scoreThemes(report);
  const patterns = presentation.colours === "patterns" ? patternTheme(report) : undefined;
  return () => (report.choice.patterns && patterns) || scores(report.choice.step);
}

function gradeSwatch(grade: number, bands: Bands | undefined): Swatch {
  const colour = gradeColour(grade);
  if (grade === 0) return { label: "Neither hot nor cold", colour, quiet: true };
  const [word, utmost] = grade > 0 ? ["hot", "Hottest"] : ["cold", "Coldest"];
  const plain = grade > 0 ? "Hot" : "Cold";
  const labels = [...[90, 95, 99].map((level) => `${plain}, ${level} % confidence`), `Very ${word}`, utmost];
  const bound = Number(bands?.[grade > 0 ? "hot" : "cold"][Math.abs(grade) - 1]?.toPrecision(3));
  return { label: labels[Math.abs(grade) - 1], detail: grade > 0 ? `z ≥ ${bound}` : `z ≤ −${bound}`, colour };
}

function scoreThemes({ content: { places, cube }, summary }: Report): (step: number) => Theme {
  const occurring = new Set([0]);
  for (const { series } of places) for (const grade of series?.grades ?? []) occurring.add(grade);
  const grades = [...occurring].sort((a, b) => b - a);
  const swatches = new Map(grades.map((grade) => [grade, gradeSwatch(grade, cube?.bands)]));
  return (step) => ({
    swatches: [...swatches.values()],
    swatchOf: (place) => swatches.get(places[place].series?.grades[step] ?? Number.NaN),
    describe(place) {
      const { series } = places[place];
      if (!series) return "Its scores are not in this page.";
      const z = series.z[step];
      return `${valueText(summary, series.values[step])} · ${z === null ? "no score" : `z = ${z.toFixed(2)}`}`;
    },
  });
}

function patternTheme(report: Report): Theme {
  const { patterns = {} } = report.summary;
  const swatches = new Map<unknown, Swatch>();
  for (const [name, style] of PATTERN_STYLES) {
    if (patterns[name]) swatches.set(name, { ...style, detail: grouped(patterns[name]), quiet: style === NO_PATTERN });
  }
  const byPlace = report.rowsOf.map(([row]) => swatches.get(report.value(row, "pattern")));
  return {
    swatches: [...swatches.values()],
    swatchOf: (place) => byPlace[place],
    describe: (place) => byPlace[place]?.label ?? "Its pattern is not in this page.",
  };
}

/** Counts are skewed, so the classes grow by a constant factor up to the busiest zone. */
function countTheme(report: Report): Theme {
  const counts = report.rowsOf.map(([row]) => Number(report.value(row, "count")));
  const most = counts.reduce((a, b) => Math.max(a, b), 0);
  const bounds = AMOUNTS.map((_, index) => Number(Math.round(most ** (index / AMOUNTS.length)).toPrecision(1)));
  const starts = most > 0 ? [...new Set(bounds)] : [];
  const classes = starts.map((least, index): Swatch => {
    const last = (starts[index + 1] ?? most + 1) - 1;
    const label = `${last > least ? `${grouped(least)} to ` : ""}${counted(last, "event")}`;
    return { label, colour: AMOUNTS[index + AMOUNTS.length - starts.length] };
  });
  const none: Swatch = { label: "No event", colour: NO_PATTERN.colour, quiet: true };
  return {
    swatches: [...classes.toReversed(), none],
    swatchOf: (place) => classes[starts.findLastIndex((least) => counts[place] >= least)] ?? none,
    describe: (place) => valueText(report.summary, counts[place]),
  };
}

function matchTheme(report: Report): Theme {
  const { counts = ["match"], match: words, distanceUnit = "" } = report.content.presentation;
  const match: Swatch = { label: `A ${counts[0]}`, colour: MATCH_COLOUR };
  return {
    swatches: report.content.places.length > 0 ? [match] : [],
    swatchOf: () => match,
    describe(place) {
      const [row] = report.rowsOf[place];
      if (words) return words.column ? `${words.words} ${report.shown(row, words.column)}` : words.words;
      const distance = figures(Number(report.content.rows[row].values.at(-1)));
      return `Distance ${distance} ${distanceUnit}`.trim();
    },
  };
}
