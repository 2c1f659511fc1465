/** The bundled part of the EPSG dataset: systems by their codes, and datums with their shifts to WGS 84. */
import fs from "node:fs";
import { gunzipSync } from "node:zlib";
import { assetPath, DATUMS_ASSET, EPSG_ASSET } from "../assets.ts";
import { type Crs, plainName } from "./crs.ts";

/** In degrees. Across the antimeridian, east is over 180. */
export type Area = [west: number, south: number, east: number, north: number];

export interface EpsgSystem {
  code: number;
  name: string;
  definition: string;
  /** Where it is meant to be used. Superseded and compound systems have none. */
  area?: Area;
}

export interface Shift {
  box: Area;
  /** In metres, as EPSG states it. */
  accuracy: number;
  towgs84: string;
}

export interface Datum {
  code: number;
  /** The short one first. */
  names: string[];
  /** The semi-major axis of its ellipsoid, in metres. */
  radius: number;
  /** The first whose box holds a point is the one for that point. */
  shifts: Shift[];
}

const texts = new Map<string, string>();

function textOf(asset: string): string {
  const text = texts.get(asset) ?? gunzipSync(fs.readFileSync(assetPath(asset))).toString();
  texts.set(asset, text);
  return text;
}

function systemIn(line: string): EpsgSystem {
  const [code, name, definition, area] = line.split("\t");
  return { code: Number(code), name, definition, area: area ? (area.split(",").map(Number) as Area) : undefined };
}

export function epsgSystem(code: number): EpsgSystem | undefined {
  const line = new RegExp(`^${code}\t.*`, "m").exec(textOf(EPSG_ASSET))?.[0];
  return line === undefined ? undefined : systemIn(line);
}

/** Where a system that was given by its code is meant to be used. */
export function areaOf({ name }: Crs): Area | undefined {
  return /^EPSG:\d+$/.test(name) ? epsgSystem(Number(name.slice("EPSG:".length)))?.area : undefined;
}

export function epsgSystems(): EpsgSystem[] {
  return textOf(EPSG_ASSET).split("\n").map(systemIn);
}

let datums: Datum[] | undefined;

function allDatums(): Datum[] {
  datums ??= JSON.parse(textOf(DATUMS_ASSET)) as Datum[];
  return datums;
}

/** `written` is the value of `+datum`. */
export function datumByCode(written: string | undefined): Datum | undefined {
  const code = /^EPSG:(\d+)$/.exec(written ?? "")?.[1];
  return code === undefined ? undefined : allDatums().find((datum) => datum.code === Number(code));
}

/** Without ESRI's prefixes. */
export function plainDatumName(name: string): string {
  return plainName(name.replace(/^(?:D|GCS)_| ensemble$/gi, ""));
}

/** The datum with the first of these names that any has. A few names are shared, so the ellipsoid must fit too. */
export function datumByName(names: string[], radius: number): Datum | undefined {
  const fitting = allDatums().filter((datum) => Math.abs(datum.radius - radius) < 1);
  for (const name of names.map(plainDatumName)) {
    const found =
      fitting.find((datum) => datum.names.slice(0, 2).some((each) => plainDatumName(each) === name)) ??
      fitting.find((datum) => datum.names.some((each) => plainDatumName(each) === name));
    if (found) return found;
  }
  return undefined;
}

/** In degrees, roughly. 0 inside it. */
export function distanceToArea([west, south, east, north]: Area, lon: number, lat: number): number {
  const fromMiddle = Math.abs(((((lon - (west + east) / 2 + 180) % 360) + 360) % 360) - 180);
  return Math.hypot(Math.max(0, fromMiddle - (east - west) / 2), Math.max(0, south - lat, lat - north));
}
