import { command } from "../../command.ts";
import { common, zoneColumn } from "../../options/common.ts";
import type { InForce } from "../../options/option.ts";
import { querying, zoning } from "../query/options.ts";
import { zoneMatches } from "../query/phrases.ts";

const options = { ...zoning, zoneColumn, ...querying, ...common };

export type ZonesSettings = InForce<typeof options>;

export const zonesCommand = command({
  options,
  help: {
    purpose: "count the events in each rectangle or polygon",
    examples: [
      "trips.csv --zones taxi_zones.geojson",
      "trips.csv --zones rectangles.csv --event dropoff --days sat,sun",
    ],
  },
  present: ({ count }, totals) => ({
    title: "Events by zone",
    rowsTitle: "Zones",
    meanings: { count: "amount" },
    keep: "first",
    colours: count ? "matches" : "counts",
    // Busy zones lie side by side, and more marks would hide them.
    marks: 10,
    addsRank: true,
    headline: zoneMatches(totals),
    shapes: "A zone",
  }),
});
