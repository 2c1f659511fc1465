import fs from "node:fs";
import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { assetPath, DATUMS_ASSET, EPSG_ASSET } from "../lib/assets.ts";
import { withoutParameters } from "../lib/crs/crs.ts";
import type { Datum } from "../lib/crs/epsg.ts";

export const EPSG_INDEX = "node_modules/epsg-index/all.json";

interface Entry {
  code: string;
  kind: string;
  name: string;
  proj4: string | null;
  bbox?: [north: number, west: number, south: number, east: number] | null;
  unit?: string | null;
}

/** A line of `datums.jsonl`, which `epsg/write_datums.py` makes. */
interface DatumEntry extends Datum {
  systems: number[];
  superseded: number[];
}

const WGS_84 = 6326;
const ELLIPSOIDS: Record<string, string> = { NAD27: "clrk66", NAD83: "GRS80", WGS84: "WGS84" };

/** The index has one shift for a datum, or a file's name, or nothing. The datum's code takes the place of those. */
function definitionOf({ proj4, unit }: Entry, datum: DatumEntry | undefined): string {
  const written = withoutParameters(proj4 ?? "", "no_defs", "type", "wktext", "vunits", "vto_meter", "geoidgrids");
  const definition = unit === "grad" ? `${written} +to_degree=0.9` : written;
  if (!datum || datum.code === WGS_84) return definition;
  const shape = definition.replace(/\+datum=(\w+)/, (_, name) => `+ellps=${ELLIPSOIDS[name]}`);
  return `${withoutParameters(shape, "towgs84", "nadgrids")} +datum=EPSG:${datum.code}`;
}

function areaOf({ kind, bbox, code }: Entry, datum: DatumEntry | undefined): string {
  if (kind !== "CRS-PROJCRS" || !bbox || !datum || datum.superseded.includes(Number(code))) return "";
  const [north, west, south, east] = bbox;
  return [west, south, east < west ? Number((east + 360).toFixed(2)) : east, north].join();
}

function linesOf<Line>(name: string): Line[] {
  const lines = fs.readFileSync(`scripts/epsg/${name}`, "utf8").trim().split("\n");
  return lines.map((line) => JSON.parse(line));
}

export function buildEpsg(): void {
  const all: Record<string, Entry> = createRequire(import.meta.url)("epsg-index/all.json");
  const added = Object.fromEntries(linesOf<Entry>("systems.jsonl").map((entry) => [entry.code, entry]));
  const datums = linesOf<DatumEntry>("datums.jsonl");
  const datumOf = new Map(datums.flatMap((datum) => datum.systems.map((code) => [String(code), datum])));
  const lines = Object.values({ ...all, ...added })
    .filter(({ proj4 }) => proj4?.includes("+proj="))
    .map((entry) => {
      const datum = datumOf.get(entry.code);
      return [entry.code, entry.name, definitionOf(entry, datum), areaOf(entry, datum)].join("\t");
    });
  fs.writeFileSync(assetPath(EPSG_ASSET), gzipSync(lines.join("\n")));
  const kept = datums.map(({ systems, superseded, ...datum }) => datum);
  fs.writeFileSync(assetPath(DATUMS_ASSET), gzipSync(JSON.stringify(kept)));
}
