import type { Revision } from "../analysis.ts";
import type { GridPlan } from "../grids/grid.ts";
import { gridModuleOf } from "../grids/index.ts";
import { Tally } from "../util/tally.ts";
import type { ScaleRule } from "./auto/choose.ts";
import { byColumn, COLUMN_WIDTH, centreOf } from "./by-degree.ts";
import { X } from "./cells.ts";
import { BY_DEGREE, type CubeJob, type CubePlan, gridOf, MARGINS, stepOf } from "./job.ts";
import { offEarthIn, widerLongitudes } from "./off-earth.ts";
import { calendarStep, together } from "./scale/time-spacing.ts";
import type { CubeSettings } from "./settings.ts";

/** Settles what only all the events can show: the scale, the step where none was given, and how the grid lies. */
export async function reviseCube<S extends CubeSettings>(
  job: CubeJob<S>,
  rule?: ScaleRule<S>,
): Promise<Revision<S, CubePlan>> {
  const { settings, prepared } = job;
  if (prepared.pass === "sample") return (await import("./auto/choose.ts")).chooseScale(job, rule);
  if (prepared.pass === "recount") return { settings, prepared, mapAgain: false };
  const step = settings.step ?? (await stepOfTimes(job)) ?? stepOf(settings);
  const grid = await revisedGrid(job);
  const studyArea = (await gridOf(job)).occupiedOnly ? "occupied" : settings.studyArea;
  return {
    settings: { ...settings, step, studyArea },
    prepared: { ...prepared, pass: "recount", grid },
    mapAgain: step !== stepOf(settings) || grid !== prepared.grid,
  };
}

async function stepOfTimes({ mapped, prepared, settings }: CubeJob): Promise<string | undefined> {
  const spacing = together((await mapped.reports()).map((report) => report.spacing));
  // Within a period that was asked for, a single date is just a day that happens to be the first.
  if (settings.cycle || !spacing || (spacing.gap === 0 && (prepared.from ?? prepared.to) !== undefined))
    return undefined;
  return calendarStep(spacing);
}

/** The same plan, unless longitudes run on past 180° or the events have another centre than was guessed. */
async function revisedGrid(job: CubeJob): Promise<GridPlan> {
  const {
    settings,
    mapped,
    prepared: { grid },
  } = job;
  if ((settings.bbox ?? settings.mask ?? settings.zones) !== undefined) return grid;
  const offEarth = offEarthIn(await mapped.reports());
  const mayRunOn = offEarth.past.west.rows + offEarth.past.east.rows > 0;
  if (!mayRunOn && !grid.centre) return grid;
  if (typeof settings.cell === "number") {
    const longitudes = widerLongitudes(
      offEarth,
      (await Tally.merge(mapped.blocks(MARGINS + X))).entries(),
      settings.cell,
    );
    return longitudes ? { ...grid, longitudes } : grid;
  }
  const tally = await Tally.merge(mapped.blocks(BY_DEGREE));
  const wider = mayRunOn ? widerLongitudes(offEarth, byColumn(tally, grid.longitudes), COLUMN_WIDTH) : undefined;
  const longitudes = wider ?? grid.longitudes;
  const centre = centreOf(tally, longitudes);
  if (!wider && (!grid.centre || String(centre) === String(grid.centre))) return grid;
  return { ...(await (await gridModuleOf(settings)).plan(job, async () => centre)), longitudes };
}
