/** Turns a system's coordinates into longitude and latitude on WGS 84, and back. proj4 does the work. */
import proj4 from "proj4";
import { InputError } from "../errors.ts";
import { quoted } from "../util/words.ts";
import { type Crs, isGeographic, parameterOf, withoutParameters } from "./crs.ts";
import type { Shift } from "./epsg.ts";
import { shiftAt, shiftsOf } from "./shifts.ts";

export type Pair = [number, number];

/** Both coordinates are NaN for a point that the system does not cover. */
export type Convert = (x: number, y: number) => Pair;

/** On the system's own datum, with longitudes from Greenwich. x and y are in its own unit. */
export interface Plane {
  forward: Convert;
  inverse: Convert;
  /** Metres in a unit, roughly for a geographic system. */
  unit: number;
  /** Its ellipsoid, as part of a PROJ string. */
  ellipsoid: string;
  /** The shift that its definition spells out, or names as proj4 does. */
  towgs84?: string;
}

const NOWHERE: Pair = [Number.NaN, Number.NaN];
const RADIANS = Math.PI / 180;
const METRES_IN_DEGREE = 111_320;
/** A point is covered if it comes back to within this many metres. Beyond its reach, a formula gives some other place. */
const ROUND_TRIP = 25;

type System = InstanceType<typeof proj4.Proj> & {
  a: number;
  b: number;
  to_meter?: number;
  datumName?: string;
  from_greenwich?: number;
  datum_params?: (string | number)[];
};

function systemOf({ name, definition }: Crs): System {
  const isEpsg = parameterOf(definition, "datum")?.startsWith("EPSG:");
  try {
    const system = new proj4.Proj(withoutParameters(definition, "nadgrids", ...(isEpsg ? ["datum"] : []))) as System;
    if (isUnderstood(definition, system)) return system;
  } catch {
    // proj4 says no more than that it failed.
  }
  throw new InputError(
    `${quoted(name, 200)} is not a projection that gistar can work out.`,
    "Check its zone, unit, datum and ellipsoid, or use a system's EPSG code, such as EPSG:32618.",
  );
}

/** proj4 takes metres and WGS 84 for names that it does not know, and picks a zone where none is given. */
function isUnderstood(definition: string, system: System): boolean {
  const [proj, zone, units, datum, ellps] = ["proj", "zone", "units", "datum", "ellps"].map((key) =>
    parameterOf(definition, key),
  );
  return (
    (proj !== "utm" || (Number(zone) >= 1 && Number(zone) <= 60)) &&
    (units === undefined || units === "m" || system.to_meter !== undefined) &&
    (datum === undefined || datum.startsWith("EPSG:") || system.datumName !== undefined) &&
    (ellps === undefined || system.a !== 6_378_137 || /^(?:WGS84|GRS80|MERIT)$/i.test(ellps))
  );
}

/** The radius of the sphere that PROJ projects from, where proj4 would keep to the ellipsoid. */
function sphereFor({ definition }: Crs, { a, b }: System): number | undefined {
  const es = 1 - (b / a) ** 2;
  // The sphere with the ellipsoid's area.
  if (parameterOf(definition, "R_A") !== undefined) return a * (1 - es * (1 / 6 + es * (17 / 360 + (es * 67) / 3024)));
  return parameterOf(definition, "proj") === "eqc" ? a : undefined;
}

function wrapped(lon: number): number {
  return Math.abs(lon) > 180 ? lon - 360 * Math.round(lon / 360) : lon;
}

export function planeOf(crs: Crs): Plane {
  const whole = systemOf(crs);
  const radius = sphereFor(crs, whole);
  const shapeless = withoutParameters(crs.definition, "R_A", "a", "b", "rf", "ellps", "datum");
  const system = radius ? systemOf({ ...crs, definition: `${shapeless} +R=${radius}` }) : whole;
  const isAngles = isGeographic(crs);
  const degree = Number(parameterOf(crs.definition, "to_degree") ?? 1);
  const scale = isAngles ? degree * RADIANS : (system.to_meter ?? 1);
  const meridian = system.from_greenwich ?? 0;
  const axis = parameterOf(crs.definition, "axis") ?? "enu";
  const [east, north] = [axis.includes("w") ? -scale : scale, axis.includes("s") ? -scale : scale];
  const isSwapped = /^[ns]/.test(axis);
  function run(way: "forward" | "inverse", x: number, y: number): { x: number; y: number } {
    try {
      const point = Number.isFinite(x + y) ? system[way]({ x, y }) : undefined;
      if (point && Number.isFinite(point.x + point.y)) return point;
    } catch {
      // Some projections throw for a point that they cannot show, where others give no number.
    }
    return { x: Number.NaN, y: Number.NaN };
  }
  return {
    forward(lon, lat) {
      const { x, y } = run("forward", lon * RADIANS - meridian, lat * RADIANS);
      return isSwapped ? [y / north, x / east] : [x / east, y / north];
    },
    inverse(first, second) {
      const { x, y } = run("inverse", (isSwapped ? second : first) * east, (isSwapped ? first : second) * north);
      const isOnEarth = Math.abs(y) <= Math.PI / 2 + 1e-12 && Math.abs(x) <= 3 * Math.PI;
      return isOnEarth ? [wrapped((x + meridian) / RADIANS), y / RADIANS] : NOWHERE;
    },
    unit: isAngles ? degree * METRES_IN_DEGREE : scale,
    ellipsoid: `+a=${whole.a} +b=${whole.b}`,
    towgs84: parameterOf(crs.definition, "towgs84") ?? whole.datum_params?.join(),
  };
}

/** `forward` goes to WGS 84. */
export function shifter({ ellipsoid }: Plane, towgs84: string | undefined): Record<"forward" | "inverse", Convert> {
  const same: Convert = (lon, lat) => [lon, lat];
  const isNone = towgs84 === undefined || (/^[0,]*$/.test(towgs84) && ellipsoid.startsWith("+a=6378137 "));
  if (isNone) return { forward: same, inverse: same };
  const converter = proj4(`+proj=longlat ${ellipsoid} +towgs84=${towgs84}`, "WGS84");
  const convert =
    (way: "forward" | "inverse"): Convert =>
    (lon, lat) =>
      Number.isFinite(lon + lat) ? (converter[way]([lon, lat]) ?? NOWHERE) : NOWHERE;
  return { forward: convert("forward"), inverse: convert("inverse") };
}

/** The inverse of a plane, only for points that lie on it. */
export function unproject(plane: Plane, x: number, y: number): Pair {
  const place = plane.inverse(x, y);
  const [backX, backY] = plane.forward(place[0], place[1]);
  return Math.hypot(backX - x, backY - y) * plane.unit <= ROUND_TRIP ? place : NOWHERE;
}

/** x and y are in the system's own unit, and in the order that GIS files keep: easting or longitude first. */
export function toDegrees(crs: Crs): Convert {
  const plane = planeOf(crs);
  const shifts = shiftsOf(crs);
  const own = shifter(plane, plane.towgs84).forward;
  const shifters = new Map<Shift, Convert>(shifts.map((shift) => [shift, shifter(plane, shift.towgs84).forward]));
  const isAngles = isGeographic(crs);
  return (x, y) => {
    const [lon, lat] = isAngles ? plane.inverse(x, y) : unproject(plane, x, y);
    return (shifters.get(shiftAt(shifts, lon, lat)) ?? own)(lon, lat);
  };
}
