import { pWords, ratioWords } from "../../findings/phrases.ts";
import { counted, grouped, listedBriefly, roughly } from "../../util/words.ts";
import type { Cylinder } from "./kernel.ts";

const LEVEL = 0.05;

export interface Anomaly extends Cylinder {
  /** To its farthest place. */
  metres: number;
  /** "on 3 Apr 2014". */
  when: string;
  /** Null with no replicates. */
  p: number | null;
  /** In days. */
  recurrence: number | null;
  /** How many of its events have the very place and time of an earlier one. */
  repeats?: number;
}

/** Whether repeats make up half of its excess or more. */
function restsOnRepeats(anomaly: Anomaly): boolean {
  const { observed, expected, repeats = 0 } = anomaly;
  return isSure(anomaly) && 2 * repeats >= observed - expected;
}

export function repeatWarnings(anomalies: Anomaly[]): string[] {
  const ranks = anomalies.flatMap((anomaly, row) => (restsOnRepeats(anomaly) ? String(row + 1) : []));
  if (ranks.length === 0) return [];
  return [
    `In ${ranks.length > 1 ? "rows" : "row"} ${listedBriefly(ranks, 10)}, much of the excess is events with the very same place and time. ` +
      "If the file has a row for each casualty, victim or offence, one incident passes for an anomaly: keep one row of each, as --where may do.",
  ];
}

export function isSure({ p }: Anomaly): boolean {
  return p !== null && p <= LEVEL;
}

/** To follow its name. */
export function anomalyWords(anomaly: Anomaly): string {
  const { observed, expected, metres, when, p, recurrence } = anomaly;
  const reach =
    metres < 995 ? `${Number(metres.toPrecision(2))} m` : `${roughly(Number((metres / 1000).toPrecision(2)))} km`;
  const where = metres > 0 ? ` within ${reach}` : "";
  const sureness =
    p === null ? "not tested" : isSure(anomaly) ? pWords(p) : `${pWords(p)}, which chance could well give`;
  const rarity =
    recurrence !== null && isSure(anomaly) ? ` By chance a watch would see this ${recurrenceWords(recurrence)}.` : "";
  const doubt = restsOnRepeats(anomaly)
    ? ` But ${grouped(anomaly.repeats ?? 0)} of them repeat another's place and time, so they may be few incidents.`
    : "";
  return `had ${counted(observed, "event")}${where} ${when}, against ${roughly(expected)} expected: ${ratioWords(observed / expected)} (${sureness}).${doubt}${rarity}`;
}

function recurrenceWords(days: number): string {
  const years = days / 365.25;
  if (years > 1000) return "less than once in 1,000 years";
  if (days < 2) return `about once in ${counted(Math.max(1, Math.round(24 * days)), "hour")}`;
  return `about once in ${years >= 2 ? counted(Math.round(years), "year") : counted(Math.round(days), "day")}`;
}

/** `isFull` says that there may be more than the rows hold. */
export function findingOf(
  anomalies: Anomaly[],
  name: string,
  { latest, isFull }: { latest: boolean; isFull: boolean },
): string {
  const nothing = `Nothing stands out${latest ? " at the end of the period" : ""}`;
  if (anomalies.length === 0) return `${nothing}: no place had two events or more where fewer were expected.`;
  const first = `${name}, ${anomalyWords(anomalies[0])}`;
  if (anomalies[0].p === null) return `The most unusual, ${first}`;
  const sure = anomalies.filter(isSure).length;
  if (sure === 0) return `${nothing}. The most unusual, ${first}`;
  const isMore = isFull && sure === anomalies.length;
  if (sure === 1 && !isMore) return `One anomaly stands out. That place, ${first}`;
  return `${isMore ? "At least " : ""}${counted(sure, "anomaly stands", "anomalies stand")} out. The clearest, ${first}`;
}
