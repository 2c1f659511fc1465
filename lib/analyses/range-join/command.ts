import { command } from "../../command.ts";
import { common } from "../../options/common.ts";
import type { InForce } from "../../options/option.ts";
import { querying, zoning } from "../query/options.ts";
import { zoneMatches } from "../query/phrases.ts";

const options = { ...zoning, ...querying, ...common };

export type RangeJoinSettings = InForce<typeof options>;

export const rangeJoinCommand = command({
  options,
  help: {
    purpose: "pair each zone with the points in it",
    examples: ["points.csv --zones rectangles.csv", "trips.csv --zones taxi_zones.geojson --count"],
  },
  present: (_, totals) => ({
    title: "Points in zones",
    rowsTitle: "Matches",
    meanings: { count: "amount" },
    keep: "spread",
    colours: "matches",
    headline: zoneMatches(totals),
    match: { words: "In zone", column: "zone" },
    shapes: "A zone",
    focusOnMatches: true,
  }),
});
