import { hotspots } from "../../../lib/index.ts";
import { writtenFile } from "../../support/writers.ts";

export const CLEAN = writtenFile("events/clean.csv");

export const BY_HOUR = { step: "1h", top: "all" } as const;
export const WEIGHED = { ...BY_HOUR, weight: "weight", where: "category in ('Café & bar', 'Théâtre d’été')" };

/** The ranked cells, and the figures of the summary that do not depend on the input's form. */
export async function hotCells(input: string, options: object) {
  const { rows, summary } = await hotspots(input, { workers: 1, ...options });
  const { rowsRead, rowsUsed, skipped, cells, mean, stdDev, area, period } = summary;
  return { rowsRead, rowsUsed, skipped, cells, mean, stdDev, area, period, rows };
}
