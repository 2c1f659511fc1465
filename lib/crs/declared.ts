/** The system that a file declares. Nothing here loads proj4, and the usual forms of WGS 84 need no table either. */
import { InputError } from "../errors.ts";
import { quoted } from "../util/words.ts";
import { type Crs, type FoundCrs, isGeographic, parameterOf } from "./crs.ts";
import { type Description, definitionOf, isWebMercator } from "./description.ts";
import { datumByCode, datumByName, epsgSystem, plainDatumName } from "./epsg.ts";
import { describeProjJson } from "./projjson.ts";
import { isNearWgs84, shiftWarnings } from "./shifts.ts";
import { describeWkt } from "./wkt.ts";

/** WGS 84, and the commonest systems that lie within 2 m of it: NAD83, ETRS89, GDA94 and GDA2020. */
const AS_WGS_84 = {
  codes: new Set([4326, 4979, 4269, 4258, 4283, 7844]),
  datums: /^(?:wgs(?:19)?84|worldgeodeticsystem1984|northamerican(?:datum)?1983|etrs(?:19)?89)$/,
};
const WEB_MERCATOR = { code: 3857, others: new Set([3785, 102100, 102113, 900913]) };
const OGC_CODES: Record<string, number> = { "84": 4326, "83": 4269, "27": 4267 };
/** ESRI's codes below this are EPSG's. */
const FIRST_ESRI_CODE = 32768;

/** The projections that agree with PROJ's. */
const PROJECTIONS = new Set(
  (
    "longlat latlong lonlat latlon tmerc etmerc utm lcc aea merc stere sterea laea omerc somerc gstmerc krovak mod_krovak " +
    "cass poly nzmg col_urban labrd aeqd eqdc cea eqc eqearth sinu moll robin"
  ).split(" "),
);

const REMEDY = "Save it in WGS 84 (EPSG:4326) or another common system, with QGIS or ogr2ogr.";

/**
 * `written` is a code, a URN or URI for one, WKT, PROJJSON or a PROJ string. `subject` is the file, for messages.
 * Throws for a system that cannot be used.
 */
export function declaredCrs(written: string, subject: string): FoundCrs {
  const found = readCrs(written);
  if ("fault" in found) {
    throw new InputError(`${subject} declares ${found.name} as its coordinate system, which ${found.fault}.`, REMEDY);
  }
  return usable(found);
}

/** What to do with coordinates in a system. */
export function usable(crs: Crs): FoundCrs {
  const warnings = shiftWarnings(crs);
  const isPlain = isGeographic(crs) && ["pm", "to_degree", "axis"].every((key) => !parameterOf(crs.definition, key));
  return isPlain && isNearWgs84(crs) ? { warnings } : { crs, warnings };
}

/** Why a text gives no system, as the end of a sentence. */
export interface Unusable {
  name: string;
  fault: string;
}

export function readCrs(written: string): Crs | Unusable {
  const text = written.replace(/^\ufeff|\0/g, "").trim();
  const crs = text.startsWith("+") ? fromProjString(text) : (fromCode(text) ?? fromDescription(text));
  if ("fault" in crs) return crs;
  const { name, definition } = crs;
  if (parameterOf(definition, "proj") === "geocent") return { name, fault: "has no eastings and northings" };
  return isWorkable(definition) ? crs : { name, fault: "is not a projection that gistar can work out" };
}

export function isWorkable(definition: string): boolean {
  return PROJECTIONS.has(parameterOf(definition, "proj") ?? "") && parameterOf(definition, "guam") === undefined;
}

function wgs84(name: string): Crs {
  return { name, definition: "+proj=longlat +datum=WGS84" };
}

/** The datums that PROJ strings name and proj4 has no shift for, or that they give by a file. */
const NAD27 = /\+datum=NAD27\b|\+nadgrids=@?(?:conus|ntv2_0)\S*/i;

function fromProjString(text: string): Crs | Unusable {
  const code = /^\+init=(\S+)/.exec(text)?.[1];
  const datum = (name: string): string => `+datum=EPSG:${name}`;
  const definition = text
    .replace(NAD27, `+ellps=clrk66 ${datum("6267")}`)
    .replace(/\+nadgrids=@?\S*OSTN\S*/i, datum("6277"))
    .replace(/\+nadgrids=@?\S*BETA2007\S*/i, datum("6314"))
    .replace(/\+nadgrids=@?\S*nzgd2kgrid\S*/i, datum("6272"));
  return (code ? fromCode(code) : undefined) ?? { name: text, definition };
}

/** Of a compound system, the first part is the horizontal one. */
const CODE =
  /^(?:urn:(?:x-)?ogc:def:crs(?:,crs)?:|https?:\/\/(?:www\.)?opengis\.net\/(?:def\/crs|gml\/srs)\/)?(?:(epsg|esri|ogc)(?:[:/][\d.]*(?=[:/])|\.xml)?[:/# ]\s*)?(crs:?)?(\d{1,9})h?(?:\+\d+|,crs:.*)?$/i;

function fromCode(text: string): Crs | Unusable | undefined {
  const [, authority = "EPSG", ogc, digits] = CODE.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const number = ogc ? OGC_CODES[digits] : Number(digits);
  const code = WEB_MERCATOR.others.has(number) ? WEB_MERCATOR.code : number;
  if (AS_WGS_84.codes.has(code)) return wgs84(`EPSG:${code}`);
  const system = code === undefined ? undefined : epsgSystem(code);
  if (!system) return { name: /^\d+$/.test(text) ? `EPSG:${text}` : text, fault: "is not a system that gistar knows" };
  const name = `${code < FIRST_ESRI_CODE ? "EPSG" : authority.toUpperCase()}:${code}`;
  return { name, definition: system.definition };
}

function describe(text: string): Description | undefined {
  if (!text.startsWith("{")) return describeWkt(text);
  try {
    return describeProjJson(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Some writers give nothing but the code. */
function idAlone(text: string): string {
  return /^\{[^{]*"id":\s*\{\s*"authority":\s*"(\w+)",\s*"code":\s*"?(\w+)/.exec(text)?.slice(1).join(":") ?? "";
}

function fromDescription(text: string): Crs | Unusable {
  const description = describe(text);
  if (!description) {
    return (
      fromCode(idAlone(text)) ?? {
        name: quoted(text),
        fault: "is not a geographic or projected system that gistar can read",
      }
    );
  }
  const { id = "", projection, datumNames, ellipsoid, towgs84 } = description;
  const name = /^EPSG:\d+$/.test(id) ? id : quoted(description.name).slice(1, -1).replaceAll("_", " ");
  if (isWebMercator(description)) return fromCode(String(WEB_MERCATOR.code)) as Crs;
  const shape = definitionOf(description);
  if (shape === undefined)
    return fromCode(id) ?? { name, fault: `has a projection that gistar cannot work out (${projection?.method})` };
  if (/NaN|Infinity/.test(`${shape} ${towgs84}`) || !(ellipsoid.radius > 0 && description.unit > 0)) {
    return { name, fault: "lacks some of its numbers" };
  }
  const isOwn = towgs84?.some((value) => value !== 0) && (towgs84.length === 3 || towgs84.length === 7);
  if (isOwn) return { name, definition: `${shape} +towgs84=${towgs84}` };
  if (AS_WGS_84.datums.test(plainDatumName(datumNames[0]))) return { name, definition: `${shape} +towgs84=0,0,0` };
  const datum = datumByName(datumNames, ellipsoid.radius) ?? datumOfCode(id);
  const shift = datum ? ` +datum=EPSG:${datum.code}` : towgs84 ? " +towgs84=0,0,0" : "";
  return { name, definition: shape + shift };
}

function datumOfCode(id: string): ReturnType<typeof datumByCode> {
  const crs = fromCode(id);
  return crs && "definition" in crs ? datumByCode(parameterOf(crs.definition, "datum")) : undefined;
}
