/** The options that `areas`, `compare` and `anomalies` share. */
import * as z from "zod/mini";
import { type CubeSettings, cellSize, cellSizes, checkCube, cube } from "../cube/settings.ts";
import type { common } from "../options/common.ts";
import { type InForce, option, parsed } from "../options/option.ts";

const PATH = /^(?:s3:\/\/|\.{0,2}[/\\]|[a-z]:[/\\]|-$)/i;
const FILE_ENDING =
  /\.(?:(?:geo|topo|nd)?jsonl?|geojson[ls]|shp|gpkg|km[lz]|(?:geo)?parquet|[ct]sv|txt|wkt|xlsx|zip|tar|t?gz|bz2|xz|zst)$/i;

/** It goes by the text alone, so that a command means the same in every folder and in the cloud. */
export function namesFile(names: string): boolean {
  return PATH.test(names) || FILE_ENDING.test(names);
}

const { gridCrs, bbox, mask, zones, zoneColumn, zoneId, zoneName } = cube;

export const places = {
  cell: option(z.prefault(cellSizes, "auto"), cellSize),
  names: option(
    z.optional(
      parsed((value: string | number) => (typeof value === "object" ? undefined : String(value) || undefined)),
    ),
    {
      value: "source",
      help: "name the rows from a file of polygons, or from a column (the nearest town)",
      expects: "the path of a file of polygons, or a column's name",
      locations: namesFile,
    },
  ),
  gridCrs,
  bbox,
  mask,
  zones,
  zoneColumn,
  zoneId,
  zoneName,
};

export const caseCounts = option(z.optional(cube.weight), {
  value: "col",
  help: "a column with the number of events that each row stands for",
  expects: "a column's name, or its number from 1",
});

export type FindingSettings = InForce<typeof places & typeof common> & Partial<CubeSettings>;

/** Without zones, `--zone-name` picks the property of the names' polygons. */
export function checkPlaces(settings: FindingSettings): void {
  const isForNames = settings.names !== undefined && namesFile(settings.names);
  checkCube(isForNames ? { ...settings, zoneName: undefined } : settings);
}
