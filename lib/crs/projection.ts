/** The projections in which grids of squares are laid out. */
import { InputError } from "../errors.ts";
import { quoted } from "../util/words.ts";
import { type Crs, isGeographic, parameterOf } from "./crs.ts";
import { readCrs } from "./declared.ts";
import { centralShift, shiftWarnings } from "./shifts.ts";
import { type Pair, planeOf, shifter } from "./to-degrees.ts";

export type { Crs };

/** In metres east and north, whatever the system's own unit and axes. Both give NaN for what it does not cover. */
export interface Projection {
  forward(lon: number, lat: number): Pair;
  inverse(easting: number, northing: number): Pair;
}

const EXAMPLES =
  "Give a projected system's code, such as EPSG:32618, or a PROJ string. Without --grid-crs, one is made for the data.";

/** Throws for what is no projection. */
export function findCrs(given: string): { crs: Crs; warnings: string[] } {
  const crs = readCrs(given);
  if ("fault" in crs) throw new InputError(`${crs.name} ${crs.fault}.`, EXAMPLES);
  if (isGeographic(crs)) {
    throw new InputError(`${quoted(crs.name)} is not projected, so it has no eastings and northings.`, EXAMPLES);
  }
  planeOf(crs);
  return { crs, warnings: shiftWarnings(crs) };
}

export function projectionOf(crs: Crs): Projection {
  const axis = parameterOf(crs.definition, "axis");
  const plane = planeOf({ ...crs, definition: crs.definition.replace(`+axis=${axis}`, "") });
  // A grid must have no seams, so one shift serves all of it.
  const shift = shifter(plane, centralShift(crs)?.towgs84 ?? plane.towgs84);
  const { unit } = plane;
  return {
    forward(lon, lat) {
      const [x, y] = plane.forward(...shift.inverse(lon, lat));
      return [x * unit, y * unit];
    },
    inverse: (easting, northing) => shift.forward(...plane.inverse(easting / unit, northing / unit)),
  };
}

/** Lambert's azimuthal equal-area projection, which has no seam short of the far side of the globe. */
export function equalAreaAround([lon, lat]: Pair): Crs {
  const definition = `+proj=laea +lat_0=${lat} +lon_0=${lon} +datum=WGS84 +units=m`;
  return { name: definition, definition };
}
