/** How each analysis colours its places, and the legend that says so. */
import { sum } from "../../util/numbers.ts";
import { grouped, roughly } from "../../util/words.ts";
import { figures } from "../display.ts";
import {
  CHANGE_CLASSES,
  countClasses,
  gradeColour,
  MATCH_COLOUR,
  P_CLASSES,
  type Swatch,
  TINTED_Z,
  TREND_CLASSES,
} from "../palette.ts";
import { NO_PATTERN, PATTERN_STYLES } from "../patterns.ts";
import type { Bands, Place, Series } from "../report/data.ts";
import type { Report } from "./report.ts";
import { valueText } from "./wording.ts";

export interface Theme {
  /** In the legend's order. On the map the earlier lie over the later. */
  swatches: Swatch[];
  /** With a row, it is the place's swatch in the step of that row. */
  swatchOf(place: number, row?: number): Swatch | undefined;
  /** A line about a place, under its name. */
  describe(place: number): string;
}

/** Gives the theme for the reader's choice at the time. */
export function themesOf(report: Report): () => Theme {
  const { colours } = report.content.presentation;
  const theme = THEMES[colours](report);
  const scores = colours === "patterns" ? scoreTheme(report) : theme;
  return () => (report.choice.patterns ? theme : scores);
}

const THEMES = {
  scores: scoreTheme,
  patterns: patternTheme,
  counts: countTheme,
  matches: matchTheme,
  directions: trendTheme,
  changes: changeTheme,
  probabilities: probabilityTheme,
};

function gradeSwatch(grade: number, bands: Bands | undefined): Swatch {
  const colour = gradeColour(grade);
  if (grade === 0) return { label: "Neither hot nor cold", colour, quiet: true };
  const [word, utmost] = grade > 0 ? ["hot", "Hottest"] : ["cold", "Coldest"];
  const plain = grade > 0 ? "Hot" : "Cold";
  const labels = [...[90, 95, 99].map((level) => `${plain}, ${level} % confidence`), `Very ${word}`, utmost];
  const bound = Number(bands?.[grade > 0 ? "hot" : "cold"][Math.abs(grade) - 1]?.toPrecision(3));
  return { label: labels[Math.abs(grade) - 1], detail: grade > 0 ? `z ≥ ${bound}` : `z ≤ −${bound}`, colour };
}

/** Over a range of time, a place shows the step in which it stands out most. */
function scoreTheme(report: Report): Theme {
  const { places, bands } = report.content;
  const occurring = new Set([0]);
  for (const { series } of places) for (const grade of series?.grades ?? []) occurring.add(grade);
  const grades = [...occurring].sort((a, b) => b - a);
  const swatches = new Map(grades.map((grade) => [grade, gradeSwatch(grade, bands)]));
  function strongest({ z, grades }: Series): number {
    const { step, range: [from, to] = [step, step] } = report.choice;
    let best = from;
    for (let each = from + 1; each <= to; each++) {
      if ((Math.abs(grades[each]) - Math.abs(grades[best]) || Math.abs(z[each] ?? 0) - Math.abs(z[best] ?? 0)) > 0)
        best = each;
    }
    return best;
  }
  return {
    swatches: [...swatches.values()],
    swatchOf(place, row) {
      const { series } = places[place];
      return (
        series && swatches.get(series.grades[(row === undefined ? undefined : report.stepOf(row)) ?? strongest(series)])
      );
    },
    describe(place) {
      const { series } = places[place];
      if (!series) return "Its scores are not in this page.";
      const { step, range: [from, to] = [step, step] } = report.choice;
      const z = series.z[strongest(series)];
      const score = z === null ? "no score" : `z ${from < to ? "reaches" : "="} ${z.toFixed(2)}`;
      return `${valueText(report.summary, sum(series.values.slice(from, to + 1)))} · ${score}`;
    },
  };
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

function countTheme(report: Report): Theme {
  const counts = report.rowsOf.map(([row]) => Number(report.value(row, "count")));
  const swatches = countClasses(counts.reduce((a, b) => Math.max(a, b), 0));
  return {
    swatches,
    swatchOf: (place) => swatches.find(({ least }) => counts[place] >= least),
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

/** The legend has only the classes that some place is in. */
function classed(all: Swatch[], byPlace: (Swatch | undefined)[]): Omit<Theme, "describe"> {
  return { swatches: all.filter((swatch) => byPlace.includes(swatch)), swatchOf: (place) => byPlace[place] };
}

function trendTheme(report: Report): Theme {
  const byPlace = report.rowsOf.map(([row]) => TREND_CLASSES.find(({ trend }) => trend === report.value(row, "trend")));
  return {
    ...classed(TREND_CLASSES, byPlace),
    describe: (row) =>
      rangeText(report, row) ??
      [
        valueText(report.summary, Number(report.value(row, "value"))),
        report.shown(row, "share"),
        report.shown(row, "trend"),
      ]
        .filter(Boolean)
        .join(" · "),
  };
}

function probabilityTheme(report: Report): Theme {
  const byPlace = report.rowsOf.map(([row]) => {
    const p = report.value(row, "p");
    return P_CLASSES.find(({ most }) => (most === null ? p === null : p !== null && Number(p) <= most));
  });
  return {
    ...classed(P_CLASSES, byPlace),
    describe(row) {
      const [observed, expected, start, end] = ["observed", "expected", "start", "end"].map((column) =>
        report.shown(row, column),
      );
      return `${observed} events against ${expected} expected · ${start}${end === start ? "" : ` to ${end}`}`;
    },
  };
}

function changeTheme({ content: { places }, summary: { sides } }: Report): Theme {
  const classOf = ({ change }: Place): Swatch | undefined =>
    change &&
    CHANGE_CLASSES.find(
      ({ confidence, lean }) =>
        confidence === change.confidence &&
        (lean === undefined || lean === (Math.abs(change.z) < TINTED_Z ? 0 : Math.sign(change.z))),
    );
  return {
    ...classed(CHANGE_CLASSES, places.map(classOf)),
    describe(place) {
      const { before = 0, after = 0, z = 0 } = places[place].change ?? {};
      const expected = sides ? ` (${roughly((before * sides.after) / sides.before)} expected)` : "";
      return `${grouped(before)} before, ${grouped(after)} after${expected} · z = ${z.toFixed(2)}`;
    },
  };
}

/** What a finding's series adds up to in the chosen range. Undefined if there is none, or the series does not span it. */
export function rangeText(report: Report, row: number): string | undefined {
  const series = report.content.findings?.[row]?.series;
  if (!series || !report.choice.range) return undefined;
  const [from, to] = report.period.map((t) => Math.min(t, (report.summary.steps ?? 1) - 1) - series.first);
  if (from < 0 || to >= series.times.length) return undefined;
  const [observed, expected] = [series.observed, series.expected].map((values) => sum(values.slice(from, to + 1)));
  return `In the chosen range: ${valueText(report.summary, observed)} against ${roughly(expected)} expected`;
}
