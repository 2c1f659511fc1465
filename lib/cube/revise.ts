import type { Revision } from "../analysis.ts";
import { widerLongitudes } from "./earth.ts";
import { type CubeJob, type CubeSettings, type Frame, stepOf } from "./frame.ts";
import { calendarStep, together } from "./scale/time-spacing.ts";

/** Settles what only all the events can show: the step where none was given, and how far longitudes run. */
export async function reviseCube<S extends CubeSettings>(job: CubeJob<S>): Promise<Revision<S, Frame>> {
  const { settings, prepared } = job;
  const step = settings.step ?? (await stepOfTimes(job)) ?? stepOf(settings);
  const longitudes = await widerLongitudes(job);
  return {
    settings: { ...settings, step },
    prepared: { ...prepared, longitudes: longitudes ?? prepared.longitudes },
    mapAgain: step !== stepOf(settings) || longitudes !== undefined,
  };
}

async function stepOfTimes({ mapped, prepared }: CubeJob): Promise<string | undefined> {
  const spacing = together((await mapped.reports()).map((report) => report.spacing));
  // Within a period that was asked for, a single date is just a day that happens to be the first.
  if (!spacing || (spacing.gap === 0 && (prepared.from ?? prepared.to) !== undefined)) return undefined;
  return calendarStep(spacing);
}
