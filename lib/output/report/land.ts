import fs from "node:fs";
import { gunzipSync } from "node:zlib";
import { assetPath } from "../../assets.ts";
import type { Box } from "../../options/quantities.ts";
import { decodeJson } from "../../util/bytes.ts";
import type { Land } from "./data.ts";
import { thinned } from "./outline.ts";

/** The asset is a `Land` whose paths hold the moves from one position to the next, in these parts of a degree. */
export const LAND_ASSET = { name: "land.json.gz", perDegree: 1000 } as const;

/** About a pixel when the area fills the map. */
const PARTS_OF_AREA = 1500;
const COARSEST_DEGREES = 0.7;

/** The world's coasts and borders: fine within the area, and coarser the farther from it they lie. */
export function landAround([west, south, east, north]: Box): Land {
  const finest = Math.max(east - west, north - south) / PARTS_OF_AREA;
  const middle = (west + east) / 2;
  function toleranceAt(x: number, y: number): number {
    const turn = Math.abs(x - middle) % 360;
    const away = Math.max(Math.min(turn, 360 - turn) - (east - west) / 2, south - y, y - north);
    return Math.min(COARSEST_DEGREES, Math.max(finest, away / 100, 1 / LAND_ASSET.perDegree));
  }
  const thin = (paths: number[][], least: number): number[][] =>
    paths.map((moves) => thinned(positionsOf(moves), toleranceAt)).filter(({ length }) => length >= 2 * least);
  const { coasts, borders } = decodeJson<Land>(gunzipSync(fs.readFileSync(assetPath(LAND_ASSET.name))));
  return { coasts: thin(coasts, 3), borders: thin(borders, 2) };
}

function positionsOf(moves: number[]): Float64Array {
  const path = new Float64Array(moves.length);
  for (let at = 0; at < moves.length; at++) path[at] = moves[at] / LAND_ASSET.perDegree + (at < 2 ? 0 : path[at - 2]);
  return path;
}
