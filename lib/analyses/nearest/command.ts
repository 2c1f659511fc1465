import * as z from "zod/mini";
import { command } from "../../command.ts";
import { common } from "../../options/common.ts";
import { choice, type InForce, option, wholeNumber } from "../../options/option.ts";
import { counted, grouped } from "../../util/words.ts";
import { point, querying } from "../query/options.ts";

const options = {
  point,
  k: option(z.prefault(wholeNumber(1), 5), { value: "n", help: "how many rows", expects: "a whole number from 1" }),
  unit: option(z.optional(choice(["m", "km", "mi"])), {
    value: "unit",
    help: "measure along the globe, in m, km or mi",
    expects: "m, km or mi",
  }),
  ...querying,
  ...common,
};

export type NearestSettings = InForce<typeof options>;

export const nearestCommand = command({
  options,
  help: {
    purpose: "list the rows nearest to a point",
    examples: ["earthquakes.csv --point 139.7,35.7 -k 10 --unit km"],
  },
  present: (settings, { count = 0, rowsUsed }) => ({
    title: "Nearest points",
    rowsTitle: "Matches",
    keep: "first",
    colours: "matches",
    marks: 50,
    addsRank: true,
    headline: [
      `Of ${counted(rowsUsed, "point")}, the `,
      { strong: `${grouped(count)} nearest` },
      " to ",
      { position: settings.point },
      ".",
    ],
    distanceUnit: settings.unit ?? "",
    distanceFirst: true,
  }),
});
