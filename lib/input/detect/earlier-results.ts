/** The `result.csv` that `--out` left in a folder has coordinates and times, and would pass for events. */

import { RESULT_FILES, type ResultFile } from "../../answer.ts";
import { InputError } from "../../errors.ts";
import { csvField } from "../../util/csv.ts";
import { listedBriefly } from "../../util/words.ts";

/** Holds a summary, a header, a first feature or the top of a report. */
export const RESULT_HEAD_BYTES = 2 ** 18;

/** The first bytes of the file at a path, as text. Undefined if there is none. */
type ReadHead = (path: string) => Promise<string | undefined>;

const PLACE = "(?:(?:x,y|h3)(?:,t)?,lon,lat|zone,name(?:,t)?)";
/** The headers of the commands that do not print the input's own columns. */
const OWN_HEADER = new RegExp(
  `^(?:${[
    `rank,${PLACE},time,value,z,p,confidence`,
    `${PLACE},pattern,trend_z,trend_p,hot_steps,cold_steps,value`,
    "rank,name,lon,lat,places,km2,value,share,z,p,confidence,trend,trend_z,busiest",
    "rank,name,(?:x,y|h3|zone),lon,lat,before,after,ratio,z,p,confidence",
    "rank,name,lon,lat,radius_m,places,t,steps,start,end,observed,expected,ratio,llr,p,recurrence",
    "zone,name,west,south,east,north,count",
    "zone,lon,lat",
    "lon1,lat1,lon2,lat2,distance",
  ].join("|")})\n`,
);
const BARE_COUNT = /^\d+\n$/;

export function isNamedResult(path: string): boolean {
  return /(?:^|[/\\])result\.csv$/.test(path);
}

/** The paths of all the files that gistar wrote with any `result.csv` among these. Content decides, not the name. */
export async function findEarlierResults(paths: string[], readHead: ReadHead): Promise<Set<string>> {
  const found = new Set<string>();
  for (const path of paths.filter(isNamedResult)) {
    const beside = (file: ResultFile): string => path.slice(0, -"result.csv".length) + file;
    if (await isResult((file) => readHead(beside(file)))) for (const file of RESULT_FILES) found.add(beside(file));
  }
  return found;
}

/** A query's rows are told from the input's only by the files that were written with them. */
async function isResult(read: (file: ResultFile) => Promise<string | undefined>): Promise<boolean> {
  const csv = ((await read("result.csv")) ?? "").replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");
  if (OWN_HEADER.test(csv) || BARE_COUNT.test(csv)) return true;
  const summary = parsed(await read("summary.json"));
  if (summary?.formatVersion !== undefined && Array.isArray(summary.columns)) {
    return csv.startsWith(headerOf(summary.columns.map(String)));
  }
  const [head, feature] = (await read("result.geojson"))?.split("\n", 2) ?? [];
  const properties = parsed(feature?.replace(/,$/, ""))?.properties;
  if (head === '{"type":"FeatureCollection","features":[' && properties) {
    // JSON.parse puts names that are numbers first.
    const sorted = (line: string): string => line.slice(0, line.indexOf("\n")).split(",").sort().join();
    return sorted(csv) === sorted(headerOf(Object.keys(properties)));
  }
  return (await read("report.html"))?.includes("<h1>gistar report</h1>") ?? false;
}

function headerOf(columns: string[]): string {
  return `${columns.map(csvField).join(",")}\n`;
}

function parsed(json = ""): Record<string, unknown> | undefined {
  try {
    return JSON.parse(json) ?? undefined;
  } catch {
    return undefined;
  }
}

export function passedOverResults(names: string[]): string {
  return `Passed over the result of an earlier run: ${listedBriefly(names)}. To read a result.csv with other inputs, rename it.`;
}

export function onlyResultsError(holder: string, names: string[], remedy: string): InputError {
  return new InputError(
    `${holder} holds no table of events, only the result of an earlier run: ${listedBriefly(names)}.`,
    remedy,
  );
}
