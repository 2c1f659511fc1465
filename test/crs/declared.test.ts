import { expect, test } from "vitest";
import { declaredCrs } from "../../lib/crs/declared.ts";
import { toDegrees } from "../../lib/crs/to-degrees.ts";
import { InputError } from "../../lib/errors.ts";
import { crsOf, metresBetween } from "./support.ts";

const geographic = (datum: string, spheroid: string, more = "") =>
  `GEOGCS["GCS",DATUM["${datum}",SPHEROID[${spheroid}]${more}],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]`;
const WGS_84 = geographic("D_WGS_1984", '"WGS_1984",6378137,298.257223563');
const BESSEL = '"Bessel_1841",6377397.155,299.1528128';
const projected = (method: string, base = WGS_84) =>
  `PROJCS["Mine",${base},PROJECTION["${method}"],PARAMETER["Central_Meridian",9],UNIT["Meter",1]]`;

test.each([
  "EPSG:4326",
  "OGC:CRS84",
  "urn:ogc:def:crs:OGC:1.3:CRS84",
  "urn:ogc:def:crs:OGC::CRS84h",
  "http://www.opengis.net/def/crs/OGC/1.3/CRS84",
  "urn:ogc:def:crs:EPSG::4269",
  "EPSG:4674",
  "+proj=longlat +datum=WGS84 +no_defs",
  `\ufeff${WGS_84}\r\n`,
  geographic("D_ETRS_1989", '"GRS_1980",6378137,298.257222101'),
])("%s needs no conversion", (written) => {
  expect(declaredCrs(written, "a.shp")).toEqual({ warnings: [] });
});

test.each([
  ["27700", 27700],
  ["epsg:27700", 27700],
  ["EPSG:27700+5701", 27700],
  ["+init=epsg:27700", 27700],
  ["urn:ogc:def:crs:EPSG::27700", 27700],
  ["urn:ogc:def:crs:EPSG:6.6:27700", 27700],
  ["http://www.opengis.net/def/crs/EPSG/0/27700", 27700],
  ["http://www.opengis.net/gml/srs/epsg.xml#27700", 27700],
  ['{"type":"ProjectedCRS","id":{"authority":"EPSG","code":27700}}', 27700],
  ["ESRI:102100", 3857],
  ["EPSG:900913", 3857],
])("%s is EPSG:%i", (written, code) => {
  expect(declaredCrs(written, "a.shp")).toEqual({ crs: crsOf(code), warnings: [] });
});

test("a compound system has its horizontal part's shift", () => {
  expect(crsOf(7405).definition).toBe(crsOf(27700).definition);
});

test("a file's own shift goes before that of its datum's name", () => {
  const { crs } = declaredCrs(geographic("D_Amersfoort", BESSEL, ",TOWGS84[0,500,0,0,0,0,0]"), "a.shp");
  expect(metresBetween(toDegrees(crs)(0, 0), [0, 0])).toBeCloseTo(500, -1);
});

test.each([
  ["EPSG:26718", /NAD27.*coarse.*30 m/],
  ["+proj=utm +zone=18 +datum=NAD27", /NAD27.*coarse/],
  ["EPSG:21037", /Arc 1960.*coarse/],
  [projected("Transverse_Mercator", geographic("D_Unheard_Of", BESSEL)), /No shift .* Mine.*hundreds of metres/],
  [geographic("D_Unheard_Of", BESSEL), /No shift/],
  ["+proj=tmerc +lon_0=9 +ellps=bessel +nadgrids=mine.gsb", /No shift/],
])("%s gets a warning", (written, warning) => {
  expect(declaredCrs(written, "a.shp").warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ["EPSG:99999", /EPSG:99999 .* not a system that gistar knows/],
  ["EPSG:4978", /no eastings/],
  ["EPSG:3993", /not a projection that gistar can work out/],
  [projected("Fuller"), /Mine .*cannot work out \(fuller\)/],
  [projected("Transverse_Mercator").slice(0, -30), /not a geographic or projected system/],
  [projected("Transverse_Mercator").replace("6378137", "big"), /lacks some of its numbers/],
  ['LOCAL_CS["Site",UNIT["Meter",1]]', /not a geographic or projected system/],
  ['{"type":"ProjectedCRS","conversion":7,"base_crs":{"datum":{"ellipsoid":{}}}}', /not a geographic or projected/],
  ["A[".repeat(100_000), /not a geographic or projected system/],
])("a system that cannot be used is refused (%#)", (written, message) => {
  const attempt = () => declaredCrs(written, "a.shp");
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(/^a\.shp declares/);
  expect(attempt).toThrow(message);
});

test.each([
  [32630, 1e9, 5e6],
  [32630, 5e5, 5e7],
  [3857, 9e7, 0],
  [3035, 4e7, 3e6],
  [4277, 999.9999, 99.9999],
  [27700, Number.NaN, 5],
])("EPSG:%i does not cover %d, %d", (code, x, y) => {
  expect(toDegrees(crsOf(code))(x, y)).toEqual([Number.NaN, Number.NaN]);
});
