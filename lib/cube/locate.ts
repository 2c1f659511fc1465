import type { Batch } from "../events/batch.ts";
import type { Table } from "../input/table.ts";
import { isPlace, type Longitudes } from "./earth.ts";
import type { CubeJob } from "./frame.ts";

/** No place or step of the globe and the calendar lies beyond this; wilder values are pulled in to it. */
export const FARTHEST = 2 ** 30 - 1;

/** In place of an x: why an event has no place. */
export const NO_LOCATION = -FARTHEST - 1;
export const UNKNOWN_ZONE = -FARTHEST - 2;
export const IN_NO_ZONE = -FARTHEST - 3;

/** Writes the place of each event of a batch. */
export type Locator = (batch: Batch, xs: Int32Array, ys: Int32Array) => void;

export async function locatorsFor(job: CubeJob): Promise<(table: Table) => Locator> {
  const { zones, cell } = job.settings;
  if (zones !== undefined) return (await import("./zone-places.ts")).zoneLocators(job);
  const locator: Locator = (batch, xs, ys) => locateInGrid(batch, cell, job.prepared.longitudes, xs, ys);
  return () => locator;
}

export function withinReach(index: number): number {
  return Math.min(FARTHEST, Math.max(-FARTHEST, index));
}

function locateInGrid(
  { length, lon, lat }: Batch,
  size: number,
  longitudes: Longitudes,
  xs: Int32Array,
  ys: Int32Array,
): void {
  for (let row = 0; row < length; row++) {
    xs[row] = isPlace(lon[row], lat[row], longitudes) ? Math.floor(lon[row] / size) : NO_LOCATION;
    ys[row] = withinReach(Math.floor(lat[row] / size));
  }
}
