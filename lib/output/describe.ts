/** A run's summary in words, for standard error and for the report. It runs in the browser too. */
import type { InputSummary, SkipReason, Summary } from "../result.ts";
import type { AnalysisName } from "../settings/schema.ts";
import { byteSize, counted, grouped, listed } from "../util/words.ts";
import { dollars, duration } from "./display.ts";
import { printableLine } from "./printable.ts";

/** Each follows a number of rows. */
const SKIP_REASONS: Record<SkipReason, string> = {
  malformed: "malformed",
  missingLocation: "with no location",
  missingTime: "with no time",
  missingWeight: "with no weight",
  unknownZone: "in no known zone",
  outsideArea: "outside the area",
  outsidePeriod: "outside the period",
  stray: "far from the rest",
};

export const COLUMN_ROLES: Record<string, string> = {
  lon: "longitude",
  lat: "latitude",
  point: "location",
  zone: "zone",
  time: "time",
  clock: "time of day",
  weight: "weight",
};

const SUBJECTS: Record<AnalysisName, string> = {
  hotspots: "Hot spots",
  trends: "Emerging hot spots",
  zones: "Events by zone",
  range: "Points in a rectangle",
  "range-join": "Points in zones",
  distance: "Points within a distance",
  "distance-join": "Pairs within a distance",
  nearest: "Nearest points",
  "course-cells": "Hot cells",
};

const LAYOUTS_DESCRIBED = 3;

/** One paragraph on one line, safe for a terminal. The warnings are not in it. */
export function describeRun(summary: Summary): string {
  const sentences = [reading(summary), columnsTaken(summary), reader(summary), findings(summary), effort(summary)];
  return printableLine(sentences.filter(Boolean).join(" "));
}

/** "Hot spots". */
export function subjectOf({ settings }: Summary): string {
  return settings.analysis === "hotspots" && settings.cold ? "Cold spots" : SUBJECTS[settings.analysis];
}

export function skippedRows({ skipped }: Summary): { reason: string; rows: number }[] {
  return (Object.keys(SKIP_REASONS) as SkipReason[])
    .map((reason) => ({ reason: SKIP_REASONS[reason], rows: skipped[reason] ?? 0 }))
    .filter(({ rows }) => rows > 0);
}

/** "trips.csv", or "12 files". */
export function inputsName(inputs: readonly InputSummary[]): string {
  const tables = inputs.reduce((total, input) => total + input.tables, 0);
  return tables > 2 ? counted(tables, "file") : listed([...new Set(inputs.flatMap(({ names }) => names))]);
}

function reading(summary: Summary): string {
  const { rowsRead, rowsUsed, inputs, bytesRead } = summary;
  const read = `Read ${counted(rowsRead, "row")} from ${inputsName(inputs)} (${byteSize(bytesRead)})`;
  const skipped = skippedRows(summary).map(({ reason, rows }) => `${grouped(rows)} ${reason}`);
  if (skipped.length === 0) return `${read} and skipped none.`;
  return `${read}, used ${grouped(rowsUsed)} and skipped ${listed(skipped)}.`;
}

function columnsTaken({ inputs }: Summary): string {
  const roles = ({ columns }: InputSummary): string =>
    listed(Object.entries(columns).map(([role, name]) => `${COLUMN_ROLES[role] ?? role} from ${name}`));
  const layouts = [...new Set(inputs.map(roles))].filter(Boolean);
  if (layouts.length === 0) return "";
  const more = layouts.length - LAYOUTS_DESCRIBED;
  const rest = more > 0 ? `; gistar inspect shows ${counted(more, "more layout")}` : "";
  return `Took ${layouts.slice(0, LAYOUTS_DESCRIBED).join("; elsewhere ")}${rest}.`;
}

function reader({ generalReaderRows }: Summary): string {
  return generalReaderRows > 0 ? `The slower general reader took ${counted(generalReaderRows, "row")}.` : "";
}

function findings({ cells, places, steps, period, mean, stdDev, count, settings }: Summary): string {
  if (cells === undefined) {
    if (count === undefined) return "";
    return `Found ${settings.analysis === "distance-join" ? counted(count, "pair") : counted(count, "match", "matches")}.`;
  }
  const span = period?.first ? ` from ${shortTime(period.first)} to ${shortTime(period.last)}` : "";
  const shape = places && steps ? ` (${counted(places, "place")} × ${counted(steps, "step")}${span})` : "";
  const moments =
    mean === undefined || stdDev === undefined ? "" : `, with mean ${figures(mean)} and deviation ${figures(stdDev)}`;
  return `The cube has ${counted(cells, "cell")}${shape}${moments}.`;
}

function shortTime(time: string): string {
  return time.replace(/T00:00(:00)?$/, "");
}

/** To four significant figures. */
export function figures(value: number): string {
  return Math.abs(value) >= 1000 ? grouped(value) : String(Number(value.toPrecision(4)));
}

function effort({ seconds: { total }, bytesRead, cloud }: Summary): string {
  const time = `Finished in ${duration(total)}${total > 0 ? ` (${byteSize(bytesRead / total)}/s)` : ""}`;
  return cloud ? `${time} as run ${cloud.run}, for about ${dollars(cloud.cost)} at list prices.` : `${time}.`;
}
