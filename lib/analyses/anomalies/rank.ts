import { indexes } from "../../util/numbers.ts";
import type { Cylinder, Kernel } from "./kernel.ts";
import { discPlaces, type Study } from "./study.ts";

/** Two centres can give one disc, whose ratios then differ by rounding. */
const TIE = 1e-9;

/**
 * The best cylinder of the real events, and then each time the best that shares no cell with those before it. Taking cells
 * away can only lower a centre's best, so it is found anew only when it would come next.
 */
export function bestCylinders(kernel: Kernel, study: Study, count: number): Cylinder[] {
  const taken = new Map<number, Cylinder[]>();
  const takenAt = (place: number): Cylinder[] => taken.get(place) ?? [];
  const isFree = ({ centre, size, t, steps }: Cylinder): boolean =>
    discPlaces(study, centre, size).every((place) =>
      takenAt(place).every((other) => other.t >= t + steps || t >= other.t + other.steps),
    );
  kernel.loadObserved();
  const candidates = indexes(study.xs.length).map((centre) => kernel.bestAround(centre, takenAt));
  const ranked: Cylinder[] = [];
  while (ranked.length < count) {
    const best = candidates.reduce(better);
    if (!best) break;
    if (isFree(best)) {
      ranked.push(best);
      for (const place of discPlaces(study, best.centre, best.size)) taken.set(place, [...takenAt(place), best]);
    }
    candidates[best.centre] = kernel.bestAround(best.centre, takenAt);
  }
  return ranked;
}

/** Of equals: the one with fewer places, then fewer steps, then the earlier, then the first centre. */
function better(a: Cylinder | undefined, b: Cylinder | undefined): Cylinder | undefined {
  if (!a || !b) return a ?? b;
  if (Math.abs(a.llr - b.llr) > TIE * a.llr) return a.llr > b.llr ? a : b;
  return (a.size - b.size || a.steps - b.steps || a.t - b.t) <= 0 ? a : b;
}
