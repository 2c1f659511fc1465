import * as z from "zod/mini";
import { command } from "../../command.ts";
import { cube, rowCounts, top } from "../../cube/settings.ts";
import { InputError } from "../../errors.ts";
import { caseCounts, checkPlaces, places } from "../../findings/options.ts";
import { common } from "../../options/common.ts";
import { checked, type InForce, inputs, option } from "../../options/option.ts";
import { parseSpan, type Span } from "../../options/quantities.ts";
import { counted } from "../../util/words.ts";

const options = {
  split: option(z.optional(checked<string>(parseSpan)), {
    value: "date",
    help: "compare the events from this date or time on with those before it",
    expects: "a date such as 2021-01-01, a month, a year, or a time such as 2021-01-01T18:00",
  }),
  against: option(z.optional(inputs()), {
    value: "input",
    help: "compare the inputs with these, which count as before",
    expects: "the inputs to compare with",
    locations: true,
    repeats: "several",
  }),
  ...places,
  weight: caseCounts,
  radius: cube.radius,
  correction: cube.correction,
  top: option(z.prefault(rowCounts, 50), top),
  ...common,
};

export type CompareSettings = InForce<typeof options>;

/** The first moment that is after. With `--against` the mappers put each side's events on their side of 0. */
export function splitTime({ split }: CompareSettings): number {
  return parseSpan(split)?.first ?? 0;
}

function checkSides(settings: CompareSettings): void {
  const { split, against, start, end } = settings;
  if ((split === undefined) === (against === undefined)) {
    throw new InputError(
      split === undefined
        ? "compare needs to know what is before and what is after."
        : "--split and --against both say what is before.",
      "Give either --split with a date, or --against with the earlier or the other events.",
    );
  }
  if (split === undefined) return;
  const isEarly = start !== undefined && splitTime(settings) <= (parseSpan(start) as Span).first;
  if (isEarly || (end !== undefined && splitTime(settings) > (parseSpan(end) as Span).last)) {
    throw new InputError(
      `--split ${split} leaves nothing ${isEarly ? `before it, with --start ${start}` : `after it, with --end ${end}`}.`,
      "Give a date within the period.",
    );
  }
}

export const compareCommand = command({
  options,
  check(settings) {
    checkSides(settings);
    checkPlaces(settings);
  },
  help: {
    purpose: "what changed: where the map differs between two periods or two inputs",
    examples: ["trips.csv --split 2015-01-16 --out found --open", "crimes.csv --against trips.csv --cell 500m"],
  },
  present: ({ radius, zones, correction }) => ({
    title: "What changed",
    rowsTitle: "Changes",
    meanings: {
      before: "amount",
      after: "amount",
      ratio: "estimate",
      z: "score",
      p: "probability",
      confidence: "confidence",
    },
    minor: ["y", "x", "h3", "zone", "lat", "lon"],
    keep: "first",
    colours: "changes",
    marks: 20,
    method: [
      [
        "Score",
        `Each place is taken with its neighbours (${counted(radius, zones === undefined ? "cell" : "zone")} around). ` +
          "The ratio is its change over that of the whole map, so 1 means that it kept its share of the events.",
      ],
      [
        "Test",
        `Binomial, of how its events fall on the two sides. Confidence is ${correction === "fdr" ? "" : "not "}corrected for false discoveries among so many tests.`,
      ],
    ],
  }),
});
