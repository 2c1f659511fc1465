import * as z from "zod/mini";
import { zoneId, zoneName, zonesFile } from "../../options/common.ts";
import { checked, choice, isSwitch, option, parsed, text, toggle, toNumbers } from "../../options/option.ts";
import { type Point, parseDistance } from "../../options/quantities.ts";

export const querying = {
  count: option(toggle(), { ...isSwitch, help: "print only the number of matches" }),
  index: option(z.prefault(choice(["rtree", "none"]), "rtree"), {
    value: "kind",
    help: "rtree, or none to test every pair in a partition",
    expects: "rtree or none",
  }),
  partition: option(z.prefault(choice(["auto", "grid", "rtree"]), "auto"), {
    value: "kind",
    help: "how a join cuts space: auto, grid or rtree",
    expects: "auto, grid or rtree",
  }),
};

export const zoning = {
  zones: option(text(), { ...zonesFile, help: "rectangles as x1,y1,x2,y2 lines, or a file of polygons" }),
  zoneId,
  zoneName,
};

export const point = option(
  parsed((value: readonly number[] | string) => toNumbers(value, 2) as Point | undefined),
  { value: "X,Y", help: "the point to measure from", expects: "two numbers, X,Y (longitude first)" },
);

export const within = option(checked<number | string>(parseDistance), {
  value: "distance",
  help: "in coordinate units, or along the globe as 500m, 2km or 1mi",
  expects: "a distance of 0 or more: a bare number in coordinate units, or one with m, km or mi",
});
