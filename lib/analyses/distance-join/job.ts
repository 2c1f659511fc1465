import type { Job } from "../../analysis.ts";
import type { OffGlobe } from "../query/off-globe.ts";
import type { DistanceJoinSettings } from "./command.ts";

export type JoinSettings = DistanceJoinSettings;

export interface Prepared {
  /** Both sides hold the same rows, so side 0 stands for both. */
  selfJoin: boolean;
  /** Mappers give one point in so many to the sample from which space is cut into tiles. */
  sampleStride: number;
}

export interface Mapped extends OffGlobe {
  side: number;
  /** How many it wrote. */
  points: number;
}

export type JoinJob = Job<JoinSettings, Prepared, Mapped>;

/** A task files the points of each side in the section of that number. A mapper's sample follows. */
export const SIDES = 2;
export const SAMPLE_SECTION = SIDES;

/** The side that holds the second point of each pair. */
export function secondSide({ prepared }: JoinJob): number {
  return prepared.selfJoin ? 0 : 1;
}
