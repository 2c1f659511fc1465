import fs from "node:fs";
import { assetPath, LAND_ASSET } from "../../assets.ts";
import type { Box } from "../../options/quantities.ts";
import type { Land } from "./data.ts";
import { PARTS_OF_DEGREE, readLand } from "./land-format.ts";
import { thinned } from "./outline.ts";

/** About a pixel when the area fills the map. */
const PARTS_OF_AREA = 1500;
const COARSEST_DEGREES = 0.7;

/** The world's coasts, lakes and borders: fine within the area, and coarser the farther from it they lie. */
export function landAround([west, south, east, north]: Box): Land {
  const finest = Math.max(east - west, north - south) / PARTS_OF_AREA;
  const middle = (west + east) / 2;
  function toleranceAt(x: number, y: number, slack = 0): number {
    const around = Math.abs(x - middle);
    const turn = around > 360 ? around - 360 : around;
    const away = Math.max(Math.min(turn, 360 - turn) - (east - west) / 2, south - y, y - north);
    return Math.min(COARSEST_DEGREES, Math.max(finest, (away - slack) / 100, 1 / PARTS_OF_DEGREE));
  }
  const land: Land = { coasts: [], lakes: [], borders: [] };
  readLand(fs.readFileSync(assetPath(LAND_ASSET)), {
    toleranceAt,
    take(kind, path) {
      const thin = thinned(path, toleranceAt);
      if (thin.length >= (kind === "borders" ? 4 : 6)) land[kind].push(thin);
    },
  });
  return land;
}
