/** What WKT or PROJJSON says of a system, and the PROJ string for it. */
import { plainName } from "./crs.ts";

export interface Description {
  name: string;
  /** Such as `EPSG:2263`. */
  id?: string;
  /** Of the datum and of its geographic system. */
  datumNames: string[];
  /** In metres. The inverse flattening of a sphere is 0. */
  ellipsoid: { radius: number; inverseFlattening: number };
  /** In degrees east of Greenwich. */
  meridian: number;
  /** The file's own shift to WGS 84. */
  towgs84?: number[];
  /** Metres in a unit of a projected system, or degrees in one of a geographic system. */
  unit: number;
  /** Where the axes point, in lower case. */
  directions: string[];
  /** By plain name, with lengths in metres and angles in degrees. */
  projection?: { method: string; parameters: Record<string, number> };
}

export const DEGREES_IN_RADIAN = 180 / Math.PI;

/** What a parameter measures, where the text gives it no unit. */
export function quantityOf(parameter: string): "length" | "angle" | "number" {
  if (/^scale/.test(parameter)) return "number";
  if (/easting|northing|height/.test(parameter)) return "length";
  return /latitude|longitude|meridian|parallel|azimuth|angle|rotation/.test(parameter) ? "angle" : "number";
}

const PARAMETERS = {
  lat_0: /^latitudeof(?:origin|naturalorigin|falseorigin|center|projectioncentre)$/,
  lon_0: /^(?:centralmeridian|longitudeof(?:origin|naturalorigin|falseorigin|center|projectioncentre))$/,
  lat_1: /^(?:standardparallel1|latitudeof(?:1st)?standardparallel)$/,
  lat_2: /^(?:standardparallel2|latitudeof2ndstandardparallel)$/,
  k_0: /^(?:scalefactor|ellipsoidscalingfactor)/,
  x_0: /^(?:falseeasting|eastingat)/,
  y_0: /^(?:falsenorthing|northingat)/,
  alpha: /^azimuth/,
  gamma: /^(?:rectifiedgridangle|anglefromrectifiedtoskewgrid|xyplanerotation)$/,
  h_0: /^(?:height|projectionplaneoriginheight)$/,
};

type Values = Partial<Record<keyof typeof PARAMETERS, number>>;
type Terms = Record<string, string | number | boolean | undefined>;
type Method = (values: Values, written: Record<string, number>, method: string) => Terms;

const plain =
  (proj: string): Method =>
  (values) => ({ proj, ...values });

const cylindrical =
  (proj: string): Method =>
  ({ lat_1, ...values }) => ({ proj, ...values, lat_ts: lat_1 });

const polar: Method = ({ lat_0 = 90, lat_1, ...values }) => {
  const parallel = lat_1 ?? lat_0;
  return { proj: "stere", ...values, lat_0: parallel < 0 ? -90 : 90, lat_ts: Math.abs(parallel) < 90 && parallel };
};

const oblique =
  (isAtCentre: boolean): Method =>
  ({ lon_0, alpha, gamma = alpha, ...values }) =>
    isAtCentre && alpha === 90 && gamma === 90
      ? { proj: "somerc", ...values, lon_0 }
      : { proj: "omerc", ...values, lonc: lon_0, alpha, gamma, no_uoff: !isAtCentre };

const krovak: Method = ({ lat_0, lon_0, k_0, x_0, y_0 }, written, method) => {
  const isNorthward = method.includes("north") || written.xscale === -1;
  const proj = method.includes("modified") ? "mod_krovak" : "krovak";
  return { proj, lat_0, lon_0, k_0, x_0, y_0, axis: !isNorthward && "swu" };
};

const METHODS: [RegExp, Method][] = [
  [/^(?:transversemercator(?:3d|complex)?|gausskruger)$/, plain("tmerc")],
  [/^transversemercatorsouthorientated$/, (values) => ({ proj: "tmerc", ...values, axis: "wsu" })],
  [
    /^lambert(?:conformalconic|conicconformal)(?:1sp(?:variantb)?|2sp(?:michigan|belgium)?)?$/,
    (values, written) => ({
      proj: "lcc",
      ...values,
      lat_0: written.latitudeoffalseorigin ?? values.lat_0,
      lat_1: values.lat_1 ?? values.lat_0,
    }),
  ],
  [/^albers(?:conic)?(?:equalarea)?$/, plain("aea")],
  [/^mercator(?:[12]sp|variant[ab])?$/, cylindrical("merc")],
  [/^(?:oblique|double)stereographic$/, plain("sterea")],
  [/^stereographic$/, plain("stere")],
  [/^(?:polarstereographic(?:variant[ab])?|stereographic(?:north|south)pole)$/, polar],
  [/^lambertazimuthalequalarea$/, plain("laea")],
  [
    /^(?:hotineobliquemercator(?:varianta|azimuthnaturalorigin)?|rectifiedskeworthomorphicnaturalorigin)$/,
    oblique(false),
  ],
  [
    /^(?:hotineobliquemercator(?:variantb|azimuthcenter)|rectifiedskeworthomorphiccenter|obliquemercator)$/,
    oblique(true),
  ],
  [/^swissobliquecylindrical$/, plain("somerc")],
  [/^krovak(?:modified)?(?:northorientated)?$/, krovak],
  [/^cassini(?:soldner)?$/, plain("cass")],
  [/^hyperboliccassinisoldner$/, (values) => ({ proj: "cass", ...values, hyperbolic: true })],
  [/^(?:american)?polyconic$/, plain("poly")],
  [/^newzealandmapgrid$/, plain("nzmg")],
  [/^(?:colombiaurban|igacplanocartesiano)$/, plain("col_urban")],
  [/^labordeobliquemercator$/, ({ alpha, ...values }) => ({ proj: "labrd", ...values, azi: alpha })],
  [/^(?:modified)?azimuthalequidistant$/, plain("aeqd")],
  [/^equidistantconic$/, plain("eqdc")],
  [/^(?:(?:lambert)?cylindricalequalarea|behrmann)$/, cylindrical("cea")],
  [/^(?:equidistantcylindrical(?:spherical)?|equirectangular|platecarree)$/, cylindrical("eqc")],
  [/^lambertazimuthalequalareaspherical$/, (values) => ({ proj: "laea", ...values, R_A: true })],
  [/^lambertcylindricalequalareaspherical$/, (...given) => ({ ...cylindrical("cea")(...given), R_A: true })],
  [/^equalearth$/, plain("eqearth")],
  [/^sinusoidal$/, plain("sinu")],
  [/^mollweide$/, plain("moll")],
  [/^robinson$/, plain("robin")],
];

/** Whether it is the Mercator of web maps, which takes WGS 84's latitudes for those of a sphere. */
export function isWebMercator({ name, projection, datumNames }: Description): boolean {
  if (!projection || Object.entries(projection.parameters).some(([key, value]) => value !== +/^scale/.test(key))) {
    return false;
  }
  const names = plainName([name, projection.method, ...datumNames].join());
  return (
    /mercator/.test(projection.method) && /pseudomercator|webmercator|auxiliarysphere|google|popularvis/.test(names)
  );
}

/** Without the datum's shift. Undefined for a method that is not known. */
export function definitionOf(description: Description): string | undefined {
  const { ellipsoid, meridian, unit, projection } = description;
  const own = projection ? projectionTerms(description) : { proj: "longlat" };
  if (!own) return undefined;
  const { radius, inverseFlattening } = ellipsoid;
  const terms: Terms = {
    ...own,
    ...(inverseFlattening ? { a: radius, rf: inverseFlattening } : { R: radius }),
    pm: meridian !== 0 && meridian,
    [projection ? "to_meter" : "to_degree"]: Math.abs(unit - 1) > 1e-9 && unit,
  };
  return Object.entries(terms)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([key, value]) => (value === true ? `+${key}` : `+${key}=${tidy(value)}`))
    .join(" ");
}

/** Without the noise that a change of unit leaves. */
function tidy(value: Terms[string]): Terms[string] {
  return typeof value === "number" ? Number(value.toPrecision(13)) : value;
}

function projectionTerms({ projection, directions }: Description): Terms | undefined {
  const { method = "", parameters = {} } = projection ?? {};
  const values: Values = {};
  for (const [key, pattern] of Object.entries(PARAMETERS)) {
    const value = Object.entries(parameters).find(([name]) => pattern.test(name))?.[1];
    if (value !== undefined) values[key as keyof Values] = tidy(value) as number;
  }
  // ESRI writes a south-orientated system with a scale of -1.
  const isTurned = values.k_0 !== undefined && values.k_0 < 0;
  if (isTurned) values.k_0 = -(values.k_0 as number);
  const terms = METHODS.find(([pattern]) => pattern.test(method))?.[1](values, parameters, method);
  if (!terms || isTurned) return terms && { ...terms, axis: "wsu" };
  const axis = directions.map((direction) => direction[0]).join("");
  // Northing first is still stored easting first, and the axes of a polar system both point north or south.
  if (/^(?:en|ne)$/.test(axis) && /krovak/.test(method)) return { ...terms, axis: false };
  return /^(?:w[ns]|es|[ns]w|se)$/.test(axis) ? { ...terms, axis: `${axis}u` } : terms;
}
