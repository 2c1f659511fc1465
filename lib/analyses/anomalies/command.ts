import * as z from "zod/mini";
import { command } from "../../command.ts";
import { stepLength, stepLengths } from "../../cube/settings.ts";
import { InputError } from "../../errors.ts";
import { caseCounts, checkPlaces, places } from "../../findings/options.ts";
import { common } from "../../options/common.ts";
import { checked, choice, type InForce, isSwitch, option, toggle, wholeNumber } from "../../options/option.ts";
import { counted } from "../../util/words.ts";
import { daysIn, parseRadius, stepsIn } from "./lengths.ts";

const options = {
  ...places,
  step: option(z.prefault(stepLengths, "auto"), { ...stepLength, help: "a step of time: 1h, 1d, 1w, 1mo, 1y or auto" }),
  maxRadius: option(z.optional(checked<string | number>(parseRadius)), {
    value: "distance",
    help: "how far an anomaly may reach from its centre (three cells)",
    expects: "a distance with its unit (m, km, ft, mi), such as 3km; or 0 for single places",
  }),
  maxLength: option(z.optional(checked<string>((length) => daysIn(length) || undefined)), {
    value: "length",
    help: "how long an anomaly may last (14 steps, or a quarter of a short period)",
    expects: "a whole number and a unit (min, h, d, w, mo, y), such as 30d",
  }),
  latest: option(toggle(), { ...isSwitch, help: "only anomalies that are still going on in the last step" }),
  adjust: option(z.optional(choice(["weekday", "none"])), {
    value: "kind",
    help: "weekday: expect each place's weekly rhythm; or none (weekday, for days or less over two weeks or more)",
    expects: "weekday or none",
  }),
  replicates: option(z.prefault(wholeNumber(0, 99_999), 999), {
    value: "n",
    help: "how many shuffles give p",
    expects: "a whole number from 0 to 99999",
  }),
  seed: option(z.prefault(wholeNumber(0), 1), {
    value: "n",
    help: "the seed of the shuffles",
    expects: "a whole number from 0",
  }),
  weight: caseCounts,
  top: option(z.prefault(wholeNumber(1, 1000), 10), {
    value: "n",
    help: "how many rows",
    expects: "a whole number from 1 to 1000",
  }),
  ...common,
};

export type AnomaliesSettings = InForce<typeof options>;

/** It is called again once `auto` has chosen the step. */
export function checkStep({ step, maxLength, adjust }: AnomaliesSettings): void {
  if (step === "auto") return;
  if (step === "all") {
    throw new InputError(
      "An anomaly is a time unlike the others, and --step all leaves only one.",
      "Give a step such as 1d. For the places that are always busy, use gistar areas.",
    );
  }
  if (maxLength !== undefined && stepsIn(maxLength, step) === 0) {
    throw new InputError(
      `--max-length ${maxLength} is shorter than the step of ${step}.`,
      "Use a longer --max-length, or a shorter --step.",
    );
  }
  if (adjust === "weekday" && daysIn(step) > 1) {
    throw new InputError(
      `--adjust weekday needs steps of a day or less, and the step is ${step}.`,
      "Use --step 1d, or --adjust none.",
    );
  }
}

export const anomaliesCommand = command({
  options,
  check(settings) {
    checkStep(settings);
    checkPlaces(settings);
  },
  help: {
    purpose: "what was unusual: where and when there were more events than the place leads one to expect",
    examples: ["trips.csv --out found --open", "crimes.csv --latest --max-radius 2km --max-length 7d"],
  },
  present: ({ latest, replicates }, { scan }) => ({
    title: latest ? "Anomalies that are still going on" : "Anomalies",
    rowsTitle: "Anomalies",
    meanings: {
      radius_m: "amount",
      start: "time",
      end: "time",
      observed: "amount",
      expected: "estimate",
      ratio: "estimate",
      llr: "score",
      p: "probability",
      recurrence: "estimate",
    },
    minor: [...(latest ? [] : ["recurrence"]), "t", "steps", "places", "lat", "lon", "llr", "radius_m"],
    keep: "first",
    colours: "probabilities",
    marks: 50,
    method: [
      [
        "Scan",
        `Kulldorff's space-time permutation scan, of every disc up to ${scan?.maxRadius} in radius and every run of steps up to ${scan?.maxLength}${latest ? " that ends with the period" : ""}.`,
      ],
      [
        "Expected",
        `A place's usual share of all events, ${scan?.adjust === "weekday" ? "on that day of the week and at that time of day, " : ""}times the events of the step. So neither a place that is always busy nor a day that is busy everywhere stands out.`,
      ],
      [
        "Test",
        `p is how often the best of ${counted(scan?.cylinders ?? 0, "try", "tries")} was as strong in ${counted(replicates, "shuffle")} of the events' times. It takes events to be independent of each other.`,
      ],
    ],
  }),
});
