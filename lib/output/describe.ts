/** A run's summary in words, for standard error and for the report.  */

import type { InputSummary, Summary } from "../result.ts";
import { presentationOf } from "../settings/schema.ts";
import { byteSize, counted, grouped, listed } from "../util/words.ts";
import { dollars, duration, figures } from "./display.ts";
import { printableLine } from "./printable.ts";
import { inputsName, roleName, skippedRows } from "./terms.ts";

const LAYOUTS_DESCRIBED = 3;

/** One paragraph on one line, safe for a terminal. The warnings are not in it. */
export function describeRun(summary: Summary): string {
  const sentences = [
    reading(summary),
    columnsTaken(summary),
    keptCounts(summary),
    reader(summary),
    scale(summary),
    findings(summary),
    effort(summary),
  ];
  return printableLine(sentences.filter(Boolean).join(" "));
}

function reading(summary: Summary): string {
  const { rowsRead, rowsUsed, inputs, bytesRead } = summary;
  const read = `Read ${counted(rowsRead, "row")} from ${inputsName(inputs)} (${byteSize(bytesRead)})`;
  const skipped = skippedRows(summary).map(({ reason, rows }) => `${grouped(rows)} ${reason}`);
  if (skipped.length === 0) return `${read} and skipped none.`;
  return `${read}, used ${grouped(rowsUsed)} and skipped ${listed(skipped)}.`;
}

function columnsTaken({ inputs }: Summary): string {
  const roles = ({ columns, crs }: InputSummary): string =>
    listed(Object.entries(columns).map(([role, name]) => `${roleName(role, columns)} from ${name}`)) +
    (crs ? `, with coordinates converted from ${crs}` : "");
  const layouts = [...new Set(inputs.map(roles))].filter(Boolean);
  if (layouts.length === 0) return "";
  const more = layouts.length - LAYOUTS_DESCRIBED;
  const rest = more > 0 ? `; gistar inspect shows ${counted(more, "more layout")}` : "";
  return `Took ${layouts.slice(0, LAYOUTS_DESCRIBED).join("; elsewhere ")}${rest}.`;
}

/** A result of an earlier release has no `bytesScanned`. */
function keptCounts({ bytesRead, bytesScanned = bytesRead }: Summary): string {
  if (bytesScanned === bytesRead) return "";
  return bytesScanned === 0
    ? "All came from kept counts."
    : `${byteSize(bytesScanned)} had to be counted, and the rest came from kept counts.`;
}

function reader({ generalReaderRows }: Summary): string {
  return generalReaderRows > 0 ? `The slower general reader took ${counted(generalReaderRows, "row")}.` : "";
}

function scale({ scale: flags, grid }: Summary): string {
  return [flags && `Chose ${flags}.`, grid && `Cells lie in --grid-crs ${grid.includes(" ") ? `'${grid}'` : grid}.`]
    .filter(Boolean)
    .join(" ");
}

function findings(summary: Summary): string {
  const { cells, places, steps, period, mean, stdDev, count, cycles, settings } = summary;
  if (summary.sides) return `Compared ${counted(places ?? 0, "place")}.`;
  if (summary.scan) {
    const { discs, maxRadius, maxLength, adjust } = summary.scan;
    const within = adjust === "none" ? "" : ", within each day of the week";
    return `Scanned ${counted(places ?? 0, "place")} × ${counted(steps ?? 0, "step")} with ${counted(discs, "disc")} of up to ${maxRadius}, for up to ${maxLength}${within}.`;
  }
  if (cells === undefined) {
    if (count === undefined) return "";
    const [one, many] = presentationOf(summary).counts ?? ["match", "matches"];
    return `Found ${counted(count, one, many)}.`;
  }
  if (cells === places && (steps ?? 1) > 1) return `Scored ${counted(cells, "place")} over the whole period.`;
  const folded =
    cycles && "cycle" in settings && settings.cycle ? `, folded from ${counted(cycles, settings.cycle)}` : "";
  const span = !period?.first
    ? ""
    : folded
      ? `${folded} that begin${cycles === 1 ? "s" : ""} ${shortTime(period.first)}`
      : ` from ${shortTime(period.first)} to ${shortTime(period.last)}`;
  const shape = places && steps ? ` (${counted(places, "place")} × ${counted(steps, "step")}${span})` : "";
  const moments =
    mean === undefined || stdDev === undefined ? "" : `, with mean ${figures(mean)} and deviation ${figures(stdDev)}`;
  return `The cube has ${counted(cells, "cell")}${shape}${moments}.`;
}

function shortTime(time: string): string {
  return time.replace(/T00:00(:00)?$/, "");
}

function effort({ seconds: { total }, bytesRead, bytesScanned = bytesRead, cloud }: Summary): string {
  const rate = total > 0 && bytesScanned > 0 ? ` (${byteSize(bytesScanned / total)}/s)` : "";
  const time = `Finished in ${duration(total)}${rate}`;
  return cloud ? `${time} as run ${cloud.run}, for about ${dollars(cloud.cost)} at list prices.` : `${time}.`;
}
