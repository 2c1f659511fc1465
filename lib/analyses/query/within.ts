import { type Distance, parseDistance } from "../../options/quantities.ts";

/** `--within`, which the settings keep as it was written and have checked. */
export function distanceOf({ within }: { within: number | string }): Distance {
  return parseDistance(within) as Distance;
}
