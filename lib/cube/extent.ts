import { InputError } from "../errors.ts";
import { isoTime } from "../time/clock.ts";
import { viewAs } from "../util/bytes.ts";
import { sum, sumByKey } from "../util/numbers.ts";
import { counted, listed } from "../util/words.ts";
import { boxFlag, endFlag, startFlag } from "./bound-flags.ts";
import { T, X, Y } from "./cells.ts";
import { offEarthWarnings } from "./earth.ts";
import { type Axis, type CubeJob, checkSize, clockFor, type Extent, type MapReport } from "./frame.ts";
import { degrees, MARGINS } from "./places.ts";
import { bulkOf } from "./scale/gaps.ts";
import { Tally, type TallyEntries } from "./tally.ts";

export interface Bounds {
  extent: Extent;
  /** The part of the extent that holds nearly all events. */
  bulk: Extent;
}

/** The cube's bounds: those that were given, and the rest from the events along each axis. */
export async function settleExtent(job: CubeJob): Promise<Bounds> {
  const reports = await job.mapped.reports();
  if (reports.every(({ events }) => events === 0)) throw await emptyCubeError(job, reports);
  const margins = await marginsOf(job);
  const { x, y, from, to } = job.prepared;
  const clock = clockFor(job.settings);
  const fenced = (axis: number): Axis => withinFences(margins[axis]);
  const stepOr = (time: number | undefined, end: 0 | 1): number =>
    clock ? (time === undefined ? fenced(T)[end] : clock.stepOf(time)) : 0;
  const extent: Extent = { x: x ?? fenced(X), y: y ?? fenced(Y), t: [stepOr(from, 0), stepOr(to, 1)] };
  checkSize(extent);
  const bulk = { x: bulkOf(margins[X], extent.x), y: bulkOf(margins[Y], extent.y), t: bulkOf(margins[T], extent.t) };
  return { extent, bulk };
}

/**
 * The events by x, by y and by t, and none for an axis whose bounds were given. A mapper's three lie side by side, so
 * one request reads them.
 */
async function marginsOf(job: CubeJob): Promise<TallyEntries[]> {
  const tallies = [X, Y, T].map(() => new Tally());
  for await (const { section, bytes } of job.mapped.blocks(MARGINS, MARGINS + tallies.length)) {
    tallies[section - MARGINS].addPairs(viewAs(Float64Array, bytes));
  }
  return tallies.map((tally) => tally.entries());
}

/**
 * The occupied part of an axis without its strays. The middle 99 % of the events span some width, and a stray is more
 * than that width beyond them.
 */
function withinFences({ keys, totals }: TallyEntries): Axis {
  const events = sum(totals);
  function reaching(perMille: number): number {
    let index = 0;
    for (let reached = totals[0]; reached * 1000 < events * perMille; reached += totals[index]) index++;
    return keys[index];
  }
  const [low, high] = [reaching(5), reaching(995)];
  const width = high - low + 1;
  const kept = keys.filter((key) => key >= low - width && key <= high + width);
  return [kept[0], kept[kept.length - 1]];
}

/** Says how many strays there were, how far they reach (`reach` holds the cube too), and which flags keep them. */
export function strayWarning(
  job: CubeJob,
  strays: number,
  { extent, reach }: Record<"extent" | "reach", Extent>,
): string {
  const { cell } = job.settings;
  const beyond = (axis: keyof Extent, end: 0 | 1): boolean => reach[axis][end] !== extent[axis][end];
  const [where, flags]: string[][] = [[], []];
  const centre = (axis: "x" | "y", end: 0 | 1): number => degrees(reach[axis][end] + 0.5, cell);
  for (const [axis, name] of [["x", "longitude"] as const, ["y", "latitude"] as const]) {
    const ends = ([0, 1] as const).filter((end) => beyond(axis, end));
    if (ends.length > 0) where.push(`${name} ${listed(ends.map((end) => String(centre(axis, end))))}`);
  }
  if (where.length > 0) flags.push(boxFlag(reach, cell));
  const clock = clockFor(job.settings);
  for (const [end, flag] of [[0, startFlag] as const, [1, endFlag] as const]) {
    if (!clock || !beyond("t", end)) continue;
    where.push(isoTime(clock.startOf(reach.t[end])).slice(0, 10));
    flags.push(flag(clock, reach.t[end]));
  }
  return (
    `Skipped ${counted(strays, "stray event")} far from the rest, out to ${listed(where)}. ` +
    `To keep ${strays === 1 ? "it" : "them"}, pass ${flags.join(" ")}.`
  );
}

async function emptyCubeError(job: CubeJob, reports: MapReport[]): Promise<InputError> {
  const { settings, prepared } = job;
  const { missingLocation, unknownZone, outsideArea, outsidePeriod } = sumByKey(reports.map(({ skipped }) => skipped));
  const { point, time, zone }: MapReport["outside"] = Object.assign(
    {},
    ...reports.map(({ outside }) => outside).reverse(),
  );
  if (outsidePeriod && time !== undefined) {
    return new InputError(
      `No event lies in the period${prepared.named ? " that the file names give" : ""}: ` +
        `${counted(outsidePeriod, "event")} outside it, the first at ${isoTime(time)}.`,
      "Set --start and --end to the data's own dates.",
    );
  }
  if (unknownZone && !outsideArea) return (await import("../grids/zones/job-zones.ts")).noIdMatchesError(job, zone);
  if (outsideArea && settings.zones !== undefined) {
    return new InputError(
      `None of the ${counted(outsideArea, "event")} lies in a zone${settings.bbox ? " that meets --bbox" : ""}.`,
      "Check that the zones cover the data's area, and that --lon and --lat are not swapped.",
    );
  }
  if (outsideArea && point && settings.bbox) {
    const [west, south, east, north] = settings.bbox;
    const [lon, lat] = point;
    const swapped = lat >= west && lat <= east && lon >= south && lon <= north;
    return new InputError(
      `No event lies in --bbox ${settings.bbox.join(",")}: ${counted(outsideArea, "event")} outside it, ` +
        `the first at longitude ${lon}, latitude ${lat}.`,
      swapped
        ? "Latitude and longitude look swapped: name the columns with --lon and --lat, and give the box as W,S,E,N."
        : "Widen --bbox (W,S,E,N), or do without it to take the area from the data.",
    );
  }
  const [offEarth] = await offEarthWarnings(job);
  if (offEarth) return new InputError("There are no events.", offEarth);
  const why = missingLocation ? `${counted(missingLocation, "row")} at 0,0, which stands for none` : "none is complete";
  return new InputError(
    `There are no events: no row has a location and all else that is needed (${why}).`,
    "See which columns were taken with gistar inspect, and name others with --lon, --lat and --time.",
  );
}
