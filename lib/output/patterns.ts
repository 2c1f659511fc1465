/** How each pattern looks, on the page and in QGIS. */
import type { Pattern } from "../stats/patterns.ts";
import { capitalised } from "../util/words.ts";
import { QUIET } from "./palette.ts";

type Kind = Exclude<Pattern, "none"> extends `${infer Name}-${"hot" | "cold"}` ? Name : never;
type Side = "hot" | "cold";

interface PatternStyle {
  label: string;
  meaning: string;
  colour: string;
  /** A path on a grid of 16 by 16, so that no pattern is told by its colour alone. */
  glyph?: string;
  /** Of the glyph. */
  ink?: string;
}

interface KindStyle extends Record<Side, string> {
  glyph: string;
  dark?: boolean;
  meaning(side: Side, other: Side): string;
}

/** A cold pattern has this under its glyph. */
const MINUS = "M2.5 13.6h11V15h-11z";

/** From the most lasting to the most fleeting. Hot ones are red to yellow and cold ones blue, which the colour-blind tell apart too. */
const KINDS: Record<Kind, KindStyle> = {
  intensifying: {
    hot: "#7a0a22",
    cold: "#08306b",
    dark: true,
    glyph: "M8 3.5 12.5 12h-9z",
    meaning: (side) => `${side} in at least 90 % of the steps and in the last, and growing ${comparative(side)}`,
  },
  persistent: {
    hot: "#bb2a33",
    cold: "#1559a8",
    dark: true,
    glyph: "M5 5h6v6H5z",
    meaning: (side) => `${side} in at least 90 % of the steps and in the last, with no trend`,
  },
  diminishing: {
    hot: "#d96a45",
    cold: "#3f8fd0",
    dark: true,
    glyph: "M8 12.5 12.5 4h-9z",
    meaning: (side) => `${side} in at least 90 % of the steps and in the last, but growing less so`,
  },
  consecutive: {
    hot: "#e57a12",
    cold: "#4a4fc4",
    dark: true,
    glyph: "M3 6.7h10v2.6H3z",
    meaning: (side) => `${side} in one unbroken run up to the last step, and never before`,
  },
  new: {
    hot: "#fcc02e",
    cold: "#3fc4f0",
    glyph: "M6.8 3h2.4v3.8H13v2.4H9.2V13H6.8V9.2H3V6.8h3.8z",
    meaning: (side) => `${side} in the last step, for the first time`,
  },
  sporadic: {
    hot: "#f7a877",
    cold: "#8fc1ee",
    glyph: "M2.5 6.8h2.4v2.4H2.5zM6.8 6.8h2.4v2.4H6.8zM11.1 6.8h2.4v2.4h-2.4z",
    meaning: (side, other) => `${side} in the last step, and on and off before; never ${other}`,
  },
  oscillating: {
    hot: "#d9b45a",
    cold: "#a3a8f0",
    glyph: "M8 3l4 5-4 5-4-5z",
    meaning: (side, other) => `${side} in the last step, but ${other} at some time before`,
  },
  historical: {
    hot: "#fadfb0",
    cold: "#c6dffa",
    glyph: "M8 4a4 4 0 1 0 0 8a4 4 0 1 0 0-8zM8 5.7a2.3 2.3 0 1 1 0 4.6a2.3 2.3 0 1 1 0-4.6z",
    meaning: (side) => `${side} in at least 90 % of the steps, but not in the last`,
  },
};

function comparative(side: Side): string {
  return side === "hot" ? "hotter" : "colder";
}

function stylesOf(side: Side, other: Side): [string, PatternStyle][] {
  return Object.entries(KINDS).map(([kind, { glyph, dark, meaning, ...colours }]) => [
    `${kind}-${side}`,
    {
      label: `${capitalised(kind)} ${side} spot`,
      meaning: `${capitalised(meaning(side, other))}.`,
      colour: colours[side],
      glyph: side === "cold" ? glyph + MINUS : glyph,
      ink: dark ? "#fff" : "#33383f",
    },
  ]);
}

export const NO_PATTERN: PatternStyle = {
  label: "No pattern",
  meaning: "Neither hot nor cold in the last step, nor in 90 % of the steps.",
  colour: QUIET,
};

/** By the name in the result, in the order of the legend. */
export const PATTERN_STYLES = new Map([...stylesOf("hot", "cold"), ...stylesOf("cold", "hot"), ["none", NO_PATTERN]]);
