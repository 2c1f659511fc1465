/** What a cube needs of each row, and the bounds that are known before any is read. */
import type { Workspace } from "../analysis.ts";
import { InputError } from "../errors.ts";
import { lengthOf } from "../grids/grid.ts";
import { gridModuleOf } from "../grids/index.ts";
import type { Needs } from "../input/table.ts";
import { DAY } from "../input/values/calendar.ts";
import { LIMITS } from "../limits.ts";
import { type Point, parseSpan, type Span } from "../options/quantities.ts";
import { ANY_LONGITUDES } from "../space/earth.ts";
import { clockOf } from "../time/clock.ts";
import { counted, grouped } from "../util/words.ts";
import { wholeCycles } from "./fold.ts";
import { type CubePlan, clockFor, cycleFor, type Extent, stepOf } from "./job.ts";
import type { CubeSettings } from "./settings.ts";

export function cubeNeeds(settings: CubeSettings): Needs {
  const { zones, step, start, end } = settings;
  const time = step !== "all" || start !== undefined || end !== undefined;
  const edges = [
    parseSpan(start)?.first ?? 0,
    (parseSpan(end)?.last ?? -1) + 1,
    clockOf(stepOf(settings))?.length ?? 0,
  ];
  const wholeDays = step !== "auto" && edges.every((edge) => edge % DAY === 0);
  return {
    place: zones === undefined ? "coordinates" : "zone",
    degrees: true,
    time,
    wholeDays,
    ownPeriod: true,
    records: false,
  };
}

/** `centre` is a guess at that of the events. Without it their first few give one. */
export async function planCube(job: Workspace<CubeSettings>, centre?: Point): Promise<CubePlan> {
  const { settings } = job;
  const period = periodOf(
    settings,
    (await job.tables()).map(({ name }) => name),
  );
  const choosesCell = settings.cell === "auto" && settings.zones === undefined;
  const guess = async (): Promise<Point> => centre ?? (await import("./centre.ts")).guessCentre(job);
  const grid = choosesCell ? { longitudes: ANY_LONGITUDES } : await (await gridModuleOf(settings)).plan(job, guess);
  if (choosesCell || settings.step === "auto") {
    // What would stop the count should not wait for the sample.
    if (settings.gridCrs !== undefined) (await import("../crs/projection.ts")).findCrs(settings.gridCrs);
    if (settings.mask !== undefined) await (await import("../grids/mask/region.ts")).maskOf(job);
    return { pass: "sample", grid, ...period };
  }

  const [clock, cycle] = [clockFor(settings), cycleFor(settings)];
  if (cycle) {
    // A part of a step would count for a whole one.
    const { startOf, stepOf } = cycle.clock;
    period.from = period.from === undefined ? undefined : startOf(stepOf(period.from - 1) + 1);
    period.to = period.to === undefined ? undefined : startOf(stepOf(period.to + 1)) - 1;
  }
  const { from, to } = period;
  const t =
    clock && from !== undefined && to !== undefined ? ([clock.stepOf(from), clock.stepOf(to)] as const) : undefined;
  if (cycle && t) wholeCycles(cycle, [...t]);
  checkSize({ x: [0, 0], y: [0, 0], ...(typeof settings.cell === "number" && grid.area), t: t ? [...t] : [0, 0] });
  return { pass: "count", grid, ...period };
}

function periodOf({ start, end, step }: CubeSettings, names: string[]): Pick<CubePlan, "from" | "to" | "named"> {
  const given = { from: parseSpan(start)?.first, to: parseSpan(end)?.last };
  const months = step === "all" ? undefined : monthsNamed(names);
  const from = given.from ?? months?.first;
  const to = given.to ?? months?.last;
  if (from !== undefined && to !== undefined && from > to) return { ...given, named: false };
  return { from, to, named: from !== given.from || to !== given.to };
}

/** The months of TLC's file names, if every input has one. */
export function monthsNamed(names: string[]): Span | undefined {
  const span = { first: Number.POSITIVE_INFINITY, last: Number.NEGATIVE_INFINITY };
  for (const name of names) {
    const month = parseSpan([...name.matchAll(/_tripdata_(\d{4}-\d\d)(?!\d)/gi)].at(-1)?.[1]);
    if (!month) return undefined;
    span.first = Math.min(span.first, month.first);
    span.last = Math.max(span.last, month.last);
  }
  return span;
}

export function checkSize({ x, y, t }: Extent): void {
  if (lengthOf(t) > LIMITS.steps) {
    throw new InputError(
      `The period has ${counted(lengthOf(t), "step")}, and the limit is ${grouped(LIMITS.steps)}.`,
      "Use a longer --step, or narrow the period with --start and --end.",
    );
  }
  if (lengthOf(x) * lengthOf(y) * lengthOf(t) > LIMITS.cells) {
    throw new InputError(
      `The cube would be ${[x, y, t].map((axis) => grouped(lengthOf(axis))).join(" × ")} cells, too many to count.`,
      "Use a larger --cell or --step, or a smaller --bbox.",
    );
  }
}
