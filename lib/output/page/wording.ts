/** Times, places and values in the page's words. */
import type { Summary } from "../../result.ts";
import { boxAround } from "../../space/box.ts";
import { counted } from "../../util/words.ts";
import { amount } from "../display.ts";
import { inputsName } from "../terms.ts";
import type { Report } from "./report.ts";

const STEP_UNITS: Record<string, string> = { min: "minute", h: "hour", d: "day", w: "week", mo: "month", y: "year" };

function stepOf({ settings }: Summary): { count: number; unit: string } {
  const [, count = 1, unit = "d"] = /^\s*([\d.]+)\s*([a-z]+)/i.exec(("step" in settings && settings.step) || "") ?? [];
  return { count: Number(count), unit: STEP_UNITS[unit.toLowerCase()] };
}

/** "1 day", "30 minutes". */
export function stepLength(summary: Summary): string {
  const { count, unit } = stepOf(summary);
  return counted(count, unit);
}

/** To follow "per": "day", "30 minutes". */
export function stepName(summary: Summary): string {
  return stepLength(summary).replace(/^1 /, "");
}

export function cycleOf({ settings }: Summary): string | undefined {
  return "cycle" in settings ? settings.cycle : undefined;
}

/** To follow "Only events": "where age < 30, in the hours 22-4". Empty if none were left out. */
export function selectionText(summary: Summary): string {
  const { where, hours, days, start, end } = summary.settings;
  const period = summary.period ? [] : [start && `from ${start}`, end && `through ${end}`];
  return [where && `where ${where}`, hours && `in the hours ${hours}`, days && `on ${days}`, ...period]
    .filter(Boolean)
    .join(", ");
}

/** The start of a step, as exactly as its length calls for: "Thu 15 Jan 2009, 18:00", "Jan 2009". */
export function stepLabel(summary: Summary, time: string): string {
  // A step of a cycle has its label already.
  if (!/^\d{4}-/.test(time)) return stepOf(summary).unit === "day" ? time.replace(" 00:00", "") : time;
  // Times are on the wall clock, and reading them as UTC keeps the reader's own zone out of it.
  const [weekday, day, month, year, clock] = new Date(`${time}Z`).toUTCString().replace(",", "").split(" ");
  if (!clock) return time;
  const { unit } = stepOf(summary);
  const whole = day === "01" && clock === "00:00:00";
  if (whole && unit === "year" && month === "Jan") return year;
  if (whole && (unit === "month" || unit === "year")) return `${month} ${year}`;
  const hasClock = unit === "minute" || unit === "hour" || clock !== "00:00:00";
  return `${weekday} ${Number(day)} ${month} ${year}${hasClock ? `, ${clock.slice(0, 5)}` : ""}`;
}

/** "Events", or "Total fare". */
export function valueName({ settings, inputs, sides, scan }: Summary): string {
  if (!("weight" in settings) || settings.weight === undefined || sides || scan) return "Events";
  return `Total ${inputs[0]?.columns.weight ?? settings.weight}`;
}

/** "12 events", or "total fare 1,234.50". */
export function valueText(summary: Summary, value: number): string {
  const name = valueName(summary);
  return name === "Events" ? counted(value, "event") : `t${name.slice(1)} ${amount(value)}`;
}

/** "40.755° N, 73.985° W". */
export function positionText(x: number, y: number, geographic: boolean): string {
  const plain = (value: number): number => Number(value.toPrecision(10));
  if (!geographic) return `${plain(x)}, ${plain(y)}`;
  const degrees = (value: number): number => Number(Math.abs(value).toFixed(6));
  return `${degrees(y)}°\u00a0${y < 0 ? "S" : "N"}, ${degrees(x)}°\u00a0${x < 0 ? "W" : "E"}`;
}

/** "Times Square (0.8 km NE)", or failing that its position. */
export function placeName(report: Report, place: number): string {
  const { name, near, outline } = report.content.places[place];
  if (name !== undefined) return name;
  if (near) return near[1] ? `${near[0]} (${near[1]})` : near[0];
  return `${outline.kind === "area" ? "Cell at " : ""}${placePosition(report, place)}`;
}

export function placePosition({ content }: Report, place: number): string {
  const { centre, outline } = content.places[place];
  const [path] = outline.paths;
  const at = (x: number, y: number): string => positionText(x, y, content.geographic);
  if (outline.kind === "line") return `${at(path[0], path[1])} to ${at(path[2], path[3])}`;
  const [west, south, east, north] = boxAround(centre ?? path);
  return at((west + east) / 2, (south + north) / 2);
}

/** So that "p < 0.001" and "26 %" each stay on one line. */
export function unbroken(text: string): string {
  return text.replace(/\b([pz]) ([=<]) (?=-?\d)/g, "$1\u00a0$2\u00a0").replace(/(\d) (%|km²)/g, "$1\u00a0$2");
}

/** The inputs, without their folders. */
export function sourceName({ inputs }: Summary): string {
  const baseName = (name: string): string => name.replace(/^.*\/(?=[^/]+$)/, "");
  return inputsName(inputs.map((input) => ({ ...input, names: input.names.map(baseName) })));
}

/** The time that the map shows. */
export function timeText({ content: { counts, bands }, summary, choice: { step, range } }: Report): string {
  const { settings, sides } = summary;
  if (sides)
    return "split" in settings && settings.split
      ? `From ${settings.split} on, against before`
      : "Against the other input";
  const labels = (range ?? (bands ? [step] : [])).map((index) => counts?.steps[index].time);
  return (
    [...new Set(labels.flatMap((time) => (time ? stepLabel(summary, time) : [])))].join(" to ") || "The whole period"
  );
}
