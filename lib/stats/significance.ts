import { criticalZ, twoSidedP } from "./normal.ts";

/** How many of a cube's n cells have each |z|, for those large enough to matter. */
export interface ScoreCounts {
  n: number;
  /** Distinct and rising. */
  scores: Float64Array;
  counts: Float64Array;
}

/**
 * The least |z| that is significant at `alpha`, or Infinity if none is. Benjamini–Hochberg takes the largest k for
 * which the k-th smallest p is at most alpha·k/n; with no correction, p need only be at most alpha.
 */
export function significantFrom({ n, scores, counts }: ScoreCounts, alpha: number, correction: "fdr" | "none"): number {
  let rank = counts.reduce((total, count) => total + count, 0);
  const limit = (): number => (correction === "fdr" ? (alpha * rank) / n : alpha);
  // The limit only falls, so no score below this needs its p worked out.
  const least = criticalZ(limit());
  for (let index = 0; index < scores.length; rank -= counts[index++]) {
    if (scores[index] >= least && counts[index] > 0 && twoSidedP(scores[index]) <= limit()) return scores[index];
  }
  return Number.POSITIVE_INFINITY;
}

const CONFIDENCES = [99, 95, 90] as const;

/** The least |z| for each confidence. */
export type Thresholds = Record<(typeof CONFIDENCES)[number], number>;

export function thresholdsOf(counts: ScoreCounts, correction: "fdr" | "none"): Thresholds {
  const from = (alpha: number): number => significantFrom(counts, alpha, correction);
  return { 99: from(0.01), 95: from(0.05), 90: from(0.1) };
}

/** 99, 95, 90 or 0, and negative for a cold cell. */
export function confidenceOf(z: number, thresholds: Thresholds): number {
  const level = CONFIDENCES.find((each) => Math.abs(z) >= thresholds[each]);
  return level ? Math.sign(z) * level : 0;
}
