import { command } from "../../command.ts";
import { common } from "../../options/common.ts";
import { type InForce, option, parsed, toNumbers } from "../../options/option.ts";
import type { Box } from "../../options/quantities.ts";
import { querying } from "../query/options.ts";
import { pointsThatLie } from "../query/phrases.ts";

const options = {
  rect: option(
    parsed((value: readonly number[] | string) => toNumbers(value, 4) as Box | undefined),
    { value: "X1,Y1,X2,Y2", help: "two opposite corners", expects: "four numbers, X1,Y1,X2,Y2" },
  ),
  ...querying,
  ...common,
};

export type RangeSettings = InForce<typeof options>;

export const rangeCommand = command({
  options,
  help: {
    purpose: "list the rows in a rectangle",
    examples: ["trips.csv --rect -74.0,40.75,-73.98,40.76", "points.csv --rect 0,0,10,10 --count"],
  },
  present: ({ rect: [x1, y1, x2, y2] }, totals) => ({
    title: "Points in a rectangle",
    rowsTitle: "Matches",
    keep: "spread",
    colours: "matches",
    headline: [
      ...pointsThatLie(totals),
      " in the rectangle from ",
      { position: [x1, y1] },
      " to ",
      { position: [x2, y2] },
      ".",
    ],
    match: { words: "Inside the rectangle" },
    shapes: "The rectangle",
  }),
});
