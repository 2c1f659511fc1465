/** The options of every analysis that counts events in a space-time cube. */

import * as z from "zod/mini";
import { InputError } from "../errors.ts";
import { parseCell } from "../grids/index.ts";
import { parseSide } from "../grids/metres/side.ts";
import { column, type common, zoneColumn, zoneId, zoneName, zonesFile } from "../options/common.ts";
import {
  checked,
  choice,
  type InForce,
  number,
  option,
  parsed,
  text,
  toNumber,
  toNumbers,
  wholeNumber,
} from "../options/option.ts";
import { type Box, parseStep } from "../options/quantities.ts";
import { cycleOf } from "../time/cycle.ts";

const NYC: Box = [-74.25, 40.5, -73.7, 40.9];

function parseArea(value: unknown): Box | undefined {
  if (typeof value === "string" && value.toLowerCase() === "nyc") return NYC;
  const box = toNumbers(value, 4) as Box | undefined;
  if (!box) return undefined;
  const [west, south, east, north] = box;
  return west <= east && south <= north && west >= -360 && east <= 360 && south >= -90 && north <= 90 ? box : undefined;
}

export const cellSizes = parsed<number | string, number | string>(parseCell);
export const cellSize = {
  value: "size",
  help: "the side of a cell: degrees, or 250m (km, ft, mi); h3:8 for hexagons; or auto",
  expects:
    "a size from 0.000001 to 360 degrees, such as 0.01; a length from 0.1m to 5000km (m, km, ft, mi); h3:0 to h3:15; or auto",
};

export const stepLengths = checked<string>((step) => (step === "auto" ? step : parseStep(step)));
export const stepLength = {
  value: "length",
  help: "a step of time: 30min, 1h, 1d, 7d, 1w, 1mo, 1y, all or auto",
  expects: "a whole number and a unit (min, h, d, w, mo, y), such as 1h or 7d; all; or auto",
};

export const cube = {
  cell: option(z.prefault(cellSizes, 0.01), cellSize),
  gridCrs: option(
    z.optional(
      parsed((value: string | number) => (typeof value === "object" ? undefined : String(value).trim() || undefined)),
    ),
    {
      value: "crs",
      help: "the projection of cells in metres (equal-area, centred on the data)",
      expects: "an EPSG code such as EPSG:32618, or a PROJ string",
    },
  ),
  step: option(z.optional(stepLengths), {
    ...stepLength,
    help: `${stepLength.help} (1d; 1mo or 1y if the times are months or years)`,
  }),
  cycle: option(z.optional(choice(["day", "week", "year"])), {
    value: "span",
    help: "fold time onto one day, week or year",
    expects: "day, week or year",
  }),
  weight: column("sum this column, where otherwise events are counted"),
  bbox: option(z.optional(parsed<readonly number[] | string, Box>(parseArea)), {
    value: "W,S,E,N",
    help: "the area, or nyc (taken from the data)",
    expects: "nyc, or west,south,east,north in degrees, with west no more than east and south no more than north",
  }),

  mask: option(z.optional(text()), {
    value: "file",
    help: "a file of polygons: only places whose centre is in them exist",
    expects: "the path of a file of polygons",
    locations: true,
  }),
  zones: option(z.optional(text()), { ...zonesFile, help: "a file of polygons to use as places, in place of cells" }),
  zoneColumn,
  zoneId,
  zoneName,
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

export const windows = choice(["centred", "trailing"], { centered: "centred" });
export const timeWindow = {
  value: "kind",
  help: "centred, or trailing: the step and those before it",
  expects: "centred or trailing",
};

export const areas = choice(["box", "occupied"]);
export const studyArea = {
  value: "kind",
  help: "box, or occupied: only places that have an event",
  expects: "box or occupied",
};

function parseTop(value: unknown): number | "all" | undefined {
  const count = toNumber(value);
  return value === "all" ? value : count && Number.isSafeInteger(count) && count > 0 ? count : undefined;
}

export const rowCounts = parsed<number | "all", number | "all">(parseTop);
export const top = { value: "n", help: "how many rows, or all", expects: "a whole number from 1, or all" };

export const alpha = option(
  z.prefault(
    number((level) => level > 0 && level < 1),
    0.05,
  ),
  { value: "level", help: "the level of significance", expects: "a number between 0 and 1, such as 0.05" },
);

export type CubeSettings = InForce<typeof cube & typeof common> & {
  timeWindow: "centred" | "trailing";
  studyArea: "box" | "occupied";
  /** Where cells are ranked. */
  top?: number | "all";
  cold?: boolean;
  /** Where each place's steps are judged, at this level. */
  alpha?: number;
  /** Mappers count by step, and reducers add up each place's steps. */
  overPeriod?: boolean;
  /** The analysis looks at the events of a small run beside their counts. */
  readsEvents?: boolean;
  /** With the step "all": there are two steps, of which the second begins at this time. */
  splitAt?: number;
};

export function checkCube(settings: Partial<CubeSettings> & Pick<CubeSettings, "cell">): void {
  const { cell, gridCrs, step, cycle, zones, zoneColumn, zoneId, zoneName } = settings;
  if (zones !== undefined && ((typeof cell === "string" && cell !== "auto") || gridCrs !== undefined)) {
    throw new InputError(
      `--zones and ${gridCrs === undefined ? `--cell ${cell}` : "--grid-crs"} both say what the places are.`,
      "Leave one out. For only the cells within some polygons, use --mask.",
    );
  }
  if (gridCrs !== undefined && cell !== "auto" && parseSide(cell) === undefined) {
    throw new InputError(
      `--grid-crs is for cells in metres, and --cell is ${cell}.`,
      "Add a side such as --cell 250m.",
    );
  }
  if (cycle && step !== undefined && step !== "auto") cycleOf(cycle, step);
  if (zones === undefined && (zoneColumn ?? zoneId ?? zoneName) !== undefined) {
    throw new InputError(
      "--zone-name, --zone-column and --zone-id need zones.",
      "Pass --zones with a file of their polygons.",
    );
  }
}
