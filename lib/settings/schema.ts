import * as z from "zod/mini";
import { checked, choice, number, option, parsed, text, toggle, toNumber, toNumbers, wholeNumber } from "./option.ts";
import { type Box, type Point, parseBytes, parseDistance, parseSpan, parseStep } from "./quantities.ts";
import { column, reading } from "./reading.ts";

const NYC: Box = [-74.25, 40.5, -73.7, 40.9];

const running = {
  workers: option(z.optional(wholeNumber(1, 1024)), {
    value: "n",
    help: "threads (one for each core)",
    expects: "a whole number from 1 to 1024",
  }),
  splitSize: option(z.optional(parsed<number | string, number>(parseBytes)), {
    value: "bytes",
    help: "bytes for each mapper, such as 64MB (chosen from the inputs' size)",
    expects: "a size such as 64MB, or a number of bytes",
  }),
  reducers: option(z.optional(wholeNumber(1, 256)), {
    value: "n",
    help: "shares into which the shuffle is cut (chosen from the data)",
    expects: "a whole number from 1 to 256",
  }),
};

const zonesFile = { value: "file", expects: "the path of a zones file", locations: true } as const;

const zoneId = option(z.optional(text()), {
  value: "property",
  help: "the GeoJSON property that identifies a zone",
  expects: "the name of a property of the zones",
});

const zoneColumn = column("the column of zone ids");

function parseArea(value: unknown): Box | undefined {
  if (typeof value === "string" && value.toLowerCase() === "nyc") return NYC;
  const box = toNumbers(value, 4) as Box | undefined;
  if (!box) return undefined;
  const [west, south, east, north] = box;
  return west <= east && south <= north && west >= -360 && east <= 360 && south >= -90 && north <= 90 ? box : undefined;
}

const bound = { value: "date", expects: "a date such as 2015-01-31, or a time such as 2015-01-31T18:00" };

const cube = {
  cell: option(
    z.prefault(
      number((size) => size >= 1e-6 && size <= 360),
      0.01,
    ),
    { value: "degrees", help: "the side of a cell", expects: "a size from 0.000001 to 360 degrees, such as 0.01" },
  ),
  step: option(z.optional(checked<string>(parseStep)), {
    value: "length",
    help: "a step of time: 30min, 1h, 1d, 7d, 1w, 1mo, 1y or all (1d; 1mo or 1y if the times are months or years)",
    expects: "a whole number and a unit (min, h, d, w, mo, y), such as 1h or 7d, or all",
  }),
  weight: column("sum this column, where otherwise events are counted"),
  bbox: option(z.optional(parsed<readonly number[] | string, Box>(parseArea)), {
    value: "W,S,E,N",
    help: "the area, or nyc (taken from the data)",
    expects: "nyc, or west,south,east,north in degrees, with west no more than east and south no more than north",
  }),
  start: option(z.optional(checked<string>(parseSpan)), { ...bound, help: "the start of the period" }),
  end: option(z.optional(checked<string>(parseSpan)), { ...bound, help: "its end, included" }),
  zones: option(z.optional(text()), { ...zonesFile, help: "GeoJSON polygons to use as places, in place of cells" }),
  zoneColumn,
  zoneId,
  radius: option(z.prefault(wholeNumber(0, 100), 1), {
    value: "n",
    help: "how many cells (or zones) away a neighbour may be",
    expects: "a whole number from 0 to 100",
  }),
  timeRadius: option(z.prefault(wholeNumber(0, 1000), 1), {
    value: "n",
    help: "how many steps away a neighbour may be",
    expects: "a whole number from 0 to 1000",
  }),
  inference: option(z.prefault(choice(["counts", "normal", "permutation"]), "counts"), {
    value: "test",
    help: "how p is found: counts (holds on sparse events), normal (as ArcGIS) or permutation",
    expects: "counts, normal or permutation",
  }),
  correction: option(z.prefault(choice(["fdr", "none"], { bh: "fdr" }), "fdr"), {
    value: "kind",
    help: "fdr (Benjamini–Hochberg) or none",
    expects: "fdr or none",
  }),
};

const windows = choice(["centred", "trailing"], { centered: "centred" });
const timeWindow = {
  value: "kind",
  help: "centred, or trailing: the step and those before it",
  expects: "centred or trailing",
};

const areas = choice(["box", "occupied"]);
const studyArea = {
  value: "kind",
  help: "box, or occupied: only places that have an event",
  expects: "box or occupied",
};

function parseTop(value: unknown): number | "all" | undefined {
  const count = toNumber(value);
  return value === "all" ? value : count && Number.isSafeInteger(count) && count > 0 ? count : undefined;
}

const top = parsed<number | "all", number | "all">(parseTop);
const topFlag = { value: "n", help: "how many rows, or all", expects: "a whole number from 1, or all" };
const isSwitch = { expects: "true or false" };

const querying = {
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

const zoning = {
  zones: option(text(), { ...zonesFile, help: "rectangles as x1,y1,x2,y2 lines, or GeoJSON polygons" }),
  zoneId,
};

const point = option(
  parsed((value: readonly number[] | string) => toNumbers(value, 2) as Point | undefined),
  { value: "X,Y", help: "the point to measure from", expects: "two numbers, X,Y (longitude first)" },
);

const within = option(checked<number | string>(parseDistance), {
  value: "distance",
  help: "in coordinate units, or along the globe as 500m, 2km or 1mi",
  expects: "a distance of 0 or more: a bare number in coordinate units, or one with m, km or mi",
});

function parseInputs(value: unknown): string[] | undefined {
  const inputs: unknown[] = Array.isArray(value) ? value : [value];
  return inputs.length > 0 && inputs.every((input) => typeof input === "string" && input !== "")
    ? (inputs as string[])
    : undefined;
}

const common = { ...reading, ...running };

/** Every analysis's settings. Flags, the library's options, the workflow's payload and `gistar.json` derive from it. */
export const SHAPES = {
  hotspots: {
    ...cube,
    timeWindow: option(z.prefault(windows, "centred"), timeWindow),
    studyArea: option(z.prefault(areas, "box"), studyArea),
    top: option(z.prefault(top, 50), topFlag),
    cold: option(toggle(), { ...isSwitch, help: "rank from the coldest" }),
    ...common,
  },
  trends: {
    ...cube,
    timeWindow: option(z.prefault(windows, "trailing"), timeWindow),
    studyArea: option(z.prefault(areas, "occupied"), studyArea),
    alpha: option(
      z.prefault(
        number((level) => level > 0 && level < 1),
        0.05,
      ),
      { value: "level", help: "the level of significance", expects: "a number between 0 and 1, such as 0.05" },
    ),
    ...common,
  },
  zones: { ...zoning, zoneColumn, ...querying, ...common },
  range: {
    rect: option(
      parsed((value: readonly number[] | string) => toNumbers(value, 4) as Box | undefined),
      { value: "X1,Y1,X2,Y2", help: "two opposite corners", expects: "four numbers, X1,Y1,X2,Y2" },
    ),
    ...querying,
    ...common,
  },
  "range-join": { ...zoning, ...querying, ...common },
  distance: { point, within, ...querying, ...common },
  "distance-join": {
    with: option(parsed<string | readonly string[], string[]>(parseInputs), {
      value: "input",
      help: "the other side; repeat the flag for several inputs",
      expects: "the other side's input",
      locations: true,
    }),
    withLon: column("the other side's longitude or x column (as --lon, or found by itself)"),
    withLat: column("its latitude or y column"),
    within,
    ...querying,
    ...common,
  },
  nearest: {
    point,
    k: option(z.prefault(wholeNumber(1), 5), { value: "n", help: "how many rows", expects: "a whole number from 1" }),
    unit: option(z.optional(choice(["m", "km", "mi"])), {
      value: "unit",
      help: "measure along the globe, in m, km or mi",
      expects: "m, km or mi",
    }),
    ...querying,
    ...common,
  },
  /** The course's hot cells. Only `gistar course` asks for it. */
  "course-cells": common,
};

export type AnalysisName = keyof typeof SHAPES;

type SchemaOf<Name extends AnalysisName> = z.ZodMiniObject<(typeof SHAPES)[Name], z.core.$strict>;

/** An analysis's settings as a caller gives them. */
export type SettingsInput<Name extends AnalysisName> = z.input<SchemaOf<Name>>;

/** An analysis's settings in force, after defaults. They are JSON, and parse to themselves. */
export type Settings<Name extends AnalysisName = AnalysisName> = {
  [N in Name]: { analysis: N } & z.output<SchemaOf<N>>;
}[Name];
