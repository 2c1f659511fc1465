/** The classes that the page and the QGIS style colour by. It runs in the browser too. */
import { counted, grouped } from "../util/words.ts";

/** One entry of a legend, and the look of the places that it stands for. */
export interface Swatch {
  label: string;
  detail?: string;
  colour: string;
  /** A path on a grid of 16 by 16, and its colour. */
  glyph?: string;
  ink?: string;
  /** Nothing stands out here, so a cell is left clear. */
  quiet?: boolean;
}

export const QUIET = "#fcfcfa";
export const MATCH_COLOUR = "#c8372d";

/** After ColorBrewer's RdBu and YlOrRd, which read well with every common kind of colour blindness. */
const HOT = ["#fddcc8", "#f8b89a", "#ee8d6e", "#cf4a40", "#8a0f25"];
const COLD = ["#cbe3f3", "#a0cbe5", "#69a9d1", "#2f79b5", "#134b87"];
const AMOUNTS = ["#fff0b8", "#fed27a", "#fb9b46", "#e8512e", "#a50f26"];

/** 1 to 3 for a confidence of 90, 95 and 99 %, with its sign. */
export function gradeOfConfidence(confidence: number): number {
  return Math.sign(confidence) * ([90, 95, 99].indexOf(Math.abs(confidence)) + 1);
}

/** The colour of a grade from −5 to 5. */
export function gradeColour(grade: number): string {
  return (grade > 0 ? HOT : COLD)[Math.abs(grade) - 1] ?? QUIET;
}

/** From the busiest, each with its least count. Counts are skewed, so the classes grow by a constant factor up to `most`. */
export function countClasses(most: number): (Swatch & { least: number })[] {
  const bounds = AMOUNTS.map((_, index) => Number(Math.round(most ** (index / AMOUNTS.length)).toPrecision(1)));
  const starts = most > 0 ? [...new Set(bounds)] : [];
  const classes = starts.map((least, index) => {
    const last = (starts[index + 1] ?? most + 1) - 1;
    const label = `${last > least ? `${grouped(least)} to ` : ""}${counted(last, "event")}`;
    return { label, least, colour: AMOUNTS[index + AMOUNTS.length - starts.length] };
  });
  return [...classes.toReversed(), { label: "No event", least: 0, colour: QUIET, quiet: true }];
}

/** All are hot, so none is blue. */
export const TREND_CLASSES: (Swatch & { trend: string | null })[] = [
  { trend: "rising", label: "Hot and rising", colour: AMOUNTS[4] },
  { trend: "steady", label: "Hot and steady", colour: "#f0803c" },
  { trend: "falling", label: "Hot but falling", colour: AMOUNTS[1] },
  { trend: null, label: "Hot area", colour: AMOUNTS[3] },
];

/** Each with its greatest p. */
export const P_CLASSES: (Swatch & { most: number | null })[] = [
  { most: 0.001, label: "Very unlikely by chance", detail: "p ≤ 0.001", colour: AMOUNTS[4] },
  { most: 0.01, label: "Unlikely by chance", detail: "p ≤ 0.01", colour: AMOUNTS[3] },
  { most: 0.05, label: "Probably not chance", detail: "p ≤ 0.05", colour: AMOUNTS[2] },
  { most: 1, label: "Could be chance", detail: "p > 0.05", colour: "#b9c1c9" },
  { most: null, label: "Not tested", colour: "#8b96a1" },
];

/** A change that is not significant is tinted from this |z| on. */
export const TINTED_Z = 2;

/** From the surest rise to the surest fall. `lean` is the side of those with no confidence. */
export const CHANGE_CLASSES: (Swatch & { confidence: number; lean?: number })[] = [
  ...[99, 95, 90].map((level, at) => ({
    confidence: level,
    label: `Rose, ${level} % confidence`,
    colour: gradeColour(5 - at),
  })),
  { confidence: 0, lean: 1, label: "Rose, but could be chance", detail: `z ≥ ${TINTED_Z}`, colour: gradeColour(1) },
  { confidence: 0, lean: 0, label: "Kept its share", colour: QUIET, quiet: true },
  { confidence: 0, lean: -1, label: "Fell, but could be chance", detail: `z ≤ −${TINTED_Z}`, colour: gradeColour(-1) },
  ...[90, 95, 99].map((level, at) => ({
    confidence: -level,
    label: `Fell, ${level} % confidence`,
    colour: gradeColour(-3 - at),
  })),
];
