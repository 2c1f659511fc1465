/** What is known of an analysis before its code is loaded: its options, its help, and how its rows are shown. */
import type { SummaryDetails } from "./answer.ts";
import type { InForce, Shape } from "./options/option.ts";
import type { Point } from "./options/quantities.ts";

export interface Command<Options extends Shape> {
  /** Flags, the library's options, the workflow's payload and the keys of `gistar.json` derive from these. */
  options: Options;
  /** Throws for settings that do not go together. */
  check?(settings: InForce<Options>): void;
  /** Without it the analysis is no command of its own. */
  help?: Help;
  present(settings: InForce<Options>, totals: Totals): Presentation;
}

export interface Help {
  purpose: string;
  /** Each follows the command's name. */
  examples: string[];
}

export interface Totals extends SummaryDetails {
  rowsUsed: number;
}

/** What a column holds, where that bears on how it is shown. */
export type Meaning =
  "score" | "probability" | "amount" | "estimate" | "share" | "time" | "confidence" | "pattern" | "plain";

/** A part of a sentence. */
export type Phrase = string | { strong: string } | { position: Point };

/** How the terminal and the report show a result. It is JSON, and the page carries it. */
export interface Presentation {
  /** "Hot spots". */
  title: string;
  /** Over the table of rows. */
  rowsTitle: string;
  /** By column. An input's own columns have none, whatever they are called. */
  meanings?: Record<string, Meaning>;
  /** What `Summary.count` counts. A match, unless this says otherwise. */
  counts?: [one: string, many: string];
  /** Which rows a report keeps of too many: the first, those with the strongest patterns, or an even sample. */
  keep: "first" | "strongest" | "spread";
  /** What the map colours: Gi* by step, patterns, each zone's count, all matches alike, or each row by the direction of its trend, its change or its p. */
  colours: "scores" | "patterns" | "counts" | "matches" | "directions" | "changes" | "probabilities";
  /** Columns that the report's table, and a narrow terminal, can do without. The first goes first. */
  minor?: string[];
  /** What the report says of the method: a label and some sentences for each part. */
  method?: [label: string, words: string][];
  /** Whether the ranking runs from the coldest. */
  cold?: boolean;
  /** How many of the first rows the map marks with their rank. */
  marks?: number;
  /** The rows are ranked but print no rank, so the report adds one. */
  addsRank?: boolean;
  /** The finding, where the map's colours do not give one. */
  headline?: Phrase[];
  /** What the map says of a match: these words, and then its value in `column`. */
  match?: { words: string; column?: string };
  /** Set where each row ends in a distance, which the map then gives for a match. Empty in the plane. */
  distanceUnit?: string;
  /** Whether the report's table brings that distance forward, from behind the input's own columns. */
  distanceFirst?: boolean;
  /** What the legend calls the shapes that were asked about, where their own labels will not do. */
  shapes?: string;
  /** Whether the first view shows only the matches, since the shapes may reach far beyond them. */
  focusOnMatches?: boolean;
}

/** Only gives `check` and `present` the settings' types. */
export function command<Options extends Shape>(definition: Command<Options>): Command<Options> {
  return definition;
}
