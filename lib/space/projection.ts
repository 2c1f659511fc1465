/** Map projections, by their EPSG codes or as PROJ strings. proj4 does the work. */
import fs from "node:fs";
import { gunzipSync } from "node:zlib";
import proj4 from "proj4";
import { assetPath, EPSG_ASSET } from "../assets.ts";
import { InputError } from "../errors.ts";
import type { Point } from "../options/quantities.ts";
import { quoted } from "../util/words.ts";

export interface Crs {
  name: string;
  definition: string;
}

/** In metres, whatever the system's own unit. Both give NaN for what the projection does not cover. */
export interface Projection {
  forward(lon: number, lat: number): Point;
  inverse(easting: number, northing: number): Point;
}

/** A datum's shift from WGS 84 may take a file that is not bundled. These are within a few metres of it. */
const DATUMS_FOR_FILES: Record<string, string> = { OSTN15: "OSGB36", BETA2007: "potsdam", nzgd2kgrid0005: "nzgd49" };
const SHIFT_FILE = /\+nadgrids=(?!@null)(?:"[^"]*"|\S+)/;

const EXAMPLES =
  "Give a projected system's code, such as EPSG:32618, or a PROJ string. Without --grid-crs, one is made for the data.";

/** Throws for what is no projection. */
export function findCrs(given: string): { crs: Crs; warnings: string[] } {
  const code = /^(?:epsg:+)?\s*(\d+)$/i.exec(given.trim())?.[1];
  const name = code === undefined ? given.trim() : `EPSG:${Number(code)}`;
  const written = code === undefined ? name : definitionOf(Number(code));
  if (written === undefined) throw new InputError(`${name} is not a system that gistar knows.`, EXAMPLES);
  const file = SHIFT_FILE.exec(written)?.[0];
  const datum = Object.entries(DATUMS_FOR_FILES).find(([start]) => file?.startsWith(`+nadgrids=${start}`))?.[1];
  const crs = { name, definition: written.replace(SHIFT_FILE, datum ? `+datum=${datum}` : "") };
  if (/longlat|latlon|lonlat|geocent|identity/.test(systemOf(crs).names.join())) {
    throw new InputError(`${quoted(name)} is not projected, so it has no eastings and northings.`, EXAMPLES);
  }
  const warning = `${name} needs a file for its datum's shift from WGS 84, which is left out. Cells may lie up to 200 m from where another program has them.`;
  return { crs, warnings: file && !datum ? [warning] : [] };
}

function definitionOf(code: number): string | undefined {
  const lines = gunzipSync(fs.readFileSync(assetPath(EPSG_ASSET))).toString();
  return new RegExp(`^${code} (.*)`, "m").exec(lines)?.[1];
}

function systemOf({ name, definition }: Crs): InstanceType<typeof proj4.Proj> {
  try {
    return new proj4.Proj(definition);
  } catch {
    throw new InputError(`${quoted(name, 200)} is not a projection that gistar can work out.`, EXAMPLES);
  }
}

export function projectionOf(crs: Crs): Projection {
  const system = systemOf(crs);
  const converter = proj4(proj4.WGS84, system);
  const unit = (system as { to_meter?: number }).to_meter ?? 1;
  function convert(way: "forward" | "inverse", point: Point, scale: number): Point {
    try {
      const [x, y] = converter[way](point);
      if (Number.isFinite(x + y)) return [x * scale, y * scale];
    } catch {
      // Some projections throw for a point that they cannot show, where others give no number.
    }
    return [Number.NaN, Number.NaN];
  }
  return {
    forward: (lon, lat) => convert("forward", [lon, lat], unit),
    inverse: (easting, northing) => convert("inverse", [easting / unit, northing / unit], 1),
  };
}

/** Lambert's azimuthal equal-area projection, which has no seam short of the far side of the globe. */
export function equalAreaAround([lon, lat]: Point): Crs {
  const definition = `+proj=laea +lat_0=${lat} +lon_0=${lon} +datum=WGS84 +units=m`;
  return { name: definition, definition };
}
