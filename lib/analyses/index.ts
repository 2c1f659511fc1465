import type { AnalysisName, Settings } from "../settings/schema.ts";
import type { Analysis } from "./analysis.ts";

export type AnyAnalysis = Analysis<Settings, unknown, unknown>;

const ANALYSES: { [Name in AnalysisName]: () => Promise<Analysis<Settings<Name>, unknown, unknown>> } = {
  hotspots: async () => (await import("./hotspots.ts")).hotspots,
  trends: async () => (await import("./trends.ts")).trends,
  zones: async () => (await import("./zones.ts")).zones,
  range: async () => (await import("./range.ts")).range,
  "range-join": async () => (await import("./range-join.ts")).rangeJoin,
  distance: async () => (await import("./distance.ts")).distance,
  "distance-join": async () => (await import("./distance-join.ts")).distanceJoin,
  nearest: async () => (await import("./nearest.ts")).nearest,
  "course-cells": async () => (await import("./course-cells.ts")).courseCells,
};

/** Loads only the analysis that is asked for. */
export function loadAnalysis(name: AnalysisName): Promise<AnyAnalysis> {
  return ANALYSES[name]() as Promise<AnyAnalysis>;
}
