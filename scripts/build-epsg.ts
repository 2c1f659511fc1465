import fs from "node:fs";
import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { EPSG_ASSET } from "../lib/assets.ts";

export const EPSG_INDEX = "node_modules/epsg-index/all.json";

/** Keeps only the PROJ strings of the EPSG definitions. */
export function buildEpsg(): void {
  const all: Record<string, { proj4: string | null }> = createRequire(import.meta.url)("epsg-index/all.json");
  const lines = Object.entries(all).flatMap(([code, { proj4 }]) => (proj4 ? `${code} ${proj4}\n` : []));
  fs.writeFileSync(`dist/${EPSG_ASSET}`, gzipSync(lines.join("")));
}
