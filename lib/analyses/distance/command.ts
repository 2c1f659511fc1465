import { command } from "../../command.ts";
import { common } from "../../options/common.ts";
import type { InForce } from "../../options/option.ts";
import { point, querying, within } from "../query/options.ts";
import { pointsThatLie } from "../query/phrases.ts";
import { distanceOf } from "../query/within.ts";

const options = { point, within, ...querying, ...common };

export type DistanceSettings = InForce<typeof options>;

export const distanceCommand = command({
  options,
  help: {
    purpose: "list the rows within a distance of a point",
    examples: ["trips.csv --point -73.985,40.758 --within 500m", "points.csv --point 3,4 --within 1.5 --count"],
  },
  present: (settings, totals) => ({
    title: "Points within a distance",
    rowsTitle: "Matches",
    keep: "spread",
    colours: "matches",
    headline: [...pointsThatLie(totals), ` within ${settings.within} of `, { position: settings.point }, "."],
    distanceUnit: distanceOf(settings).unit ?? "",
    distanceFirst: true,
  }),
});
