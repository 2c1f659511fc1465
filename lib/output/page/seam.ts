import { boxAround } from "../../space/box.ts";
import type { PageContent } from "../report/data.ts";

/** The usual map of the world is given up only for one that is narrower by this many degrees. */
const WORTH_TURNING = 60;

/**
 * Gives the longitude at which to draw each longitude. Where the places lie around 180°, the map is cut in the widest
 * gap between them, so that the Aleutians or Fiji stay in one piece.
 */
export function seamOf({ geographic, places, asked }: PageContent): (x: number) => number {
  if (!geographic) return (x) => x;
  const taken = new Uint8Array(360);
  function take(west: number, east: number): void {
    for (let x = Math.floor(west); x <= east; x++) taken[(x + 1260) % 360] = 1;
  }
  for (const { outline } of [...places, ...asked]) {
    for (const path of outline.paths) {
      const [west, , east] = boxAround(path);
      if (outline.kind === "area") take(west, east);
      else for (const end of [west, east]) take(end, end);
    }
  }
  let widest = { length: 0, end: 0 };
  for (let degree = taken.indexOf(1), length = 0; degree >= 0 && degree < 360; degree++) {
    if (taken[degree] && length > widest.length) widest = { length, end: degree };
    length = taken[degree] ? 0 : length + 1;
  }
  if (widest.length < taken.indexOf(1) + (359 - taken.lastIndexOf(1)) + WORTH_TURNING) return (x) => x;
  const seam = widest.end - widest.length / 2 - 180;
  return (x) => x - 360 * Math.floor((x - seam) / 360);
}
