/** Reads a system from PROJJSON, as GeoParquet and GeoArrow have it. */
import { plainName } from "./crs.ts";
import { DEGREES_IN_RADIAN, type Description, quantityOf } from "./description.ts";

type Unit = string | { conversion_factor?: number };
type Measure = number | { value: number; unit?: Unit };

interface Operation {
  method: { name: string };
  parameters: { name: string; value: number; unit?: Unit }[];
}

interface Datum {
  name: string;
  ellipsoid: { radius?: Measure; semi_major_axis?: Measure; semi_minor_axis?: Measure; inverse_flattening?: number };
  prime_meridian?: { longitude?: Measure };
}

export interface ProjJson {
  name?: string;
  id?: { authority: string; code: string | number };
  source_crs?: ProjJson;
  transformation?: Operation;
  components?: ProjJson[];
  base_crs?: ProjJson;
  conversion?: Operation;
  datum?: Datum;
  datum_ensemble?: Datum;
  coordinate_system?: { subtype?: string; axis: { direction: string; unit?: Unit }[] };
}

/** In metres, or in degrees for an angle. The units that are given by name alone are those. */
function measured(measure: Measure | undefined, isAngle = false): number {
  if (typeof measure !== "object") return measure ?? 0;
  const factor = typeof measure.unit === "object" ? measure.unit.conversion_factor : undefined;
  return measure.value * (factor ? factor * (isAngle ? DEGREES_IN_RADIAN : 1) : 1);
}

/** Undefined for what is neither a geographic nor a projected system. It throws for JSON of another shape. */
export function describeProjJson(json: ProjJson): Description | undefined {
  const inner = json.source_crs ?? json.components?.[0];
  if (inner) {
    const description = describeProjJson(inner);
    const { method, parameters = [] } = json.transformation ?? {};
    const towgs84 = helmertOf(
      method?.name ?? "",
      parameters.map(({ value }) => value),
    );
    return description && { ...description, towgs84: towgs84 ?? description.towgs84 };
  }
  const { conversion, coordinate_system: system, id } = json;
  const base = json.base_crs ?? json;
  const datum = base.datum ?? base.datum_ensemble;
  if (!datum?.ellipsoid || (!conversion && system?.subtype === "Cartesian")) return undefined;
  const radius = measured(datum.ellipsoid.semi_major_axis ?? datum.ellipsoid.radius);
  const minor = measured(datum.ellipsoid.semi_minor_axis);
  const inverseFlattening =
    datum.ellipsoid.inverse_flattening ?? (minor && minor < radius ? radius / (radius - minor) : 0);
  const parameters = (conversion?.parameters ?? []).map((parameter): [string, number] => {
    const name = plainName(parameter.name);
    return [name, measured(parameter, quantityOf(name) === "angle")];
  });
  return {
    name: json.name ?? "",
    id: id && `${id.authority}:${id.code}`,
    datumNames: [datum.name, base.name ?? ""],
    ellipsoid: { radius, inverseFlattening },
    meridian: measured(datum.prime_meridian?.longitude, true),
    unit: measured({ value: 1, unit: system?.axis[0].unit }, !conversion),
    directions: system?.axis.slice(0, 2).map(({ direction }) => direction.toLowerCase()) ?? [],
    projection: conversion && { method: plainName(conversion.method.name), parameters: Object.fromEntries(parameters) },
  };
}

/** A transformation's parameters as `+towgs84` has them, if it is of that kind. */
export function helmertOf(method: string, values: number[]): number[] | undefined {
  if (/^geocentric translations/i.test(method) && values.length === 3) return values;
  if (values.length !== 7) return undefined;
  if (/^position vector/i.test(method)) return values;
  return /^coordinate frame/i.test(method)
    ? values.map((value, at) => (at >= 3 && at < 6 ? -value : value))
    : undefined;
}
