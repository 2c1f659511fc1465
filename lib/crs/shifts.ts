/** How a system's datum is shifted to WGS 84, and how sure that is. */
import { type Crs, parameterOf } from "./crs.ts";
import { areaOf, datumByCode, distanceToArea, type Shift } from "./epsg.ts";

/** In metres. A shift up to `negligible` is left out, and one less sure than `promised` gets a warning. */
const LIMITS = { negligible: 2, promised: 5 };
/** In place of an accuracy. */
const UNSTATED = 999;
/** Datums whose shifts for neighbouring regions disagree, and by how many metres: NAD27, SAD69, Minna and Aratu. */
const PATCHWORKS = new Map([
  [6267, 30],
  [6291, 25],
  [6618, 25],
  [6263, 15],
  [6208, 10],
]);
/** How far a second of rotation and a part per million of scale move a point of the Earth, in metres. */
const REACH = [1, 1, 1, 31, 31, 31, 6.4];
/** A sphere, or an ellipsoid of the satellite age. No datum on either needs a shift that matters. */
const CENTRED = /\+(?:ellps=(?:WGS84|GRS80|sphere)|a=6378137(?:\.0*)?|R=\S+|nadgrids=@null)(?:\s|$)/;

/** Those of an EPSG datum. Any other shift is for proj4 to read in the definition. */
export function shiftsOf({ definition }: Crs): Shift[] {
  return datumByCode(parameterOf(definition, "datum"))?.shifts ?? [];
}

/** The one that PROJ would choose, or the nearest for a point that none is meant for. */
export function shiftAt(shifts: Shift[], lon: number, lat: number): Shift {
  let [nearest, least] = [shifts[0], Number.POSITIVE_INFINITY];
  for (const shift of shifts) {
    const distance = distanceToArea(shift.box, lon, lat);
    if (distance === 0) return shift;
    if (distance < least) [nearest, least] = [shift, distance];
  }
  return nearest;
}

/** The one for the middle of a system's area. Where that is not known, the widest of the good ones, or else of all. */
export function centralShift(crs: Crs): Shift | undefined {
  const shifts = shiftsOf(crs);
  const area = shifts.length > 1 ? areaOf(crs) : undefined;
  if (area) return shiftAt(shifts, (area[0] + area[2]) / 2, (area[1] + area[3]) / 2);
  const good = shifts.filter(({ accuracy }) => accuracy <= LIMITS.promised);
  const size = ({ box: [west, south, east, north] }: Shift): number => (east - west) * (north - south);
  return (good.length > 0 ? good : shifts).toSorted((a, b) => size(b) - size(a))[0];
}

/** Whether one shift serves all of a patch of the Earth, given places along its edges and within it. */
export function hasOneShift(shifts: Shift[], places: [lon: number, lat: number][]): boolean {
  if (shifts.length < 2) return true;
  const [across, up] = [0, 1].map((axis) => {
    const values = places.map((place) => place[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    // An edge may bulge between the places.
    return { middle: (least + most) / 2, reach: 0.52 * (most - least) };
  });
  for (const { box } of shifts) {
    const [west, south, east, north] = box;
    const lon = Math.abs(((across.middle - (west + east) / 2 + 540) % 360) - 180) - (east - west) / 2;
    const lat = Math.abs(up.middle - (south + north) / 2) - (north - south) / 2;
    if (lon <= across.reach && lat <= up.reach) return lon < -across.reach && lat < -up.reach;
  }
  return true;
}

function isNegligible(towgs84: string): boolean {
  return Math.hypot(...towgs84.split(",").map((value, at) => Number(value) * REACH[at])) <= LIMITS.negligible;
}

/** Also where no shift is known. */
export function isNearWgs84(crs: Crs): boolean {
  const [own, datum] = ["towgs84", "datum"].map((key) => parameterOf(crs.definition, key));
  if (own !== undefined) return isNegligible(own);
  if (datum !== undefined && !datum.startsWith("EPSG:")) return /^(?:WGS84|NAD83)$/i.test(datum);
  return shiftsOf(crs).every(({ towgs84 }) => isNegligible(towgs84));
}

export function shiftWarnings(crs: Crs): string[] {
  const { name, definition } = crs;
  const written = parameterOf(definition, "datum");
  const datum = datumByCode(written);
  if (datum?.shifts.length) {
    const { accuracy } = centralShift(crs) as Shift;
    if (accuracy <= LIMITS.promised && !PATCHWORKS.has(datum.code)) return [];
    const error =
      accuracy === UNSTATED
        ? "tens of metres"
        : `about ${Math.max(Math.ceil(accuracy), PATCHWORKS.get(datum.code) ?? 0)} m`;
    return [
      `${name} is on the datum ${datum.names[0]}, whose shift to WGS 84 is coarse, so places may be off by ${error}.`,
    ];
  }
  const isGiven = parameterOf(definition, "towgs84") !== undefined || (written !== undefined && !datum);
  if (isGiven || CENTRED.test(definition) || !/\+(?:ellps|a)=/.test(definition)) return [];
  return [`No shift to WGS 84 is known for the datum of ${name}, so places may be off by some hundreds of metres.`];
}
