import type { Axis } from "../grids/grid.ts";

export type Place = [x: number, y: number];

/** What a row is about. */
export interface Subject {
  /** The place that stands for it. */
  at: Place;
  /** Its events are those of these places, in `steps` of the period or in all. */
  places(): Place[];
  steps?: Axis;
}
