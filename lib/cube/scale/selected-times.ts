import { DAY } from "../../input/values/calendar.ts";
import { parseDays, parseHours } from "../../options/week.ts";
import { longestLength } from "../../time/clock.ts";
import { stepOf } from "../job.ts";
import type { CubeSettings } from "../settings.ts";

/** The shortest step that `--hours` and `--days` leave something of, wherever it falls. */
export function shortestStep({ hours, days }: CubeSettings): "1w" | "1d" | undefined {
  if (parseDays(days)?.includes(0)) return "1w";
  return parseHours(hours)?.includes(0) ? "1d" : undefined;
}

/** Steps that the selection leaves empty still count, as steps with no event. */
export function selectionWarnings(settings: CubeSettings): string[] {
  const shortest = shortestStep(settings);
  const length = longestLength(stepOf(settings));
  const byHours = length < DAY && shortestStep({ ...settings, days: undefined });
  const byDays = shortest === "1w" && length < 7 * DAY && settings.cycle !== "day";
  if (!byHours && !byDays) return [];
  const remedy = settings.cycle
    ? "The cycle shows those times without it."
    : `Use --step ${shortest} or longer, or --step all.`;
  return [
    `${byDays ? "--days" : "--hours"} leaves some steps of ${stepOf(settings)} empty. They count as steps with no event, and that alone makes the others look hot. ${remedy}`,
  ];
}
