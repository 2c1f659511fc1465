/**
 * A file with a row for each casualty or victim makes one incident look like an outbreak. Such rows share their exact
 * place and time.
 */
import { placesOfEvents } from "../../cube/auto/sample.ts";
import type { CountedCube } from "../../cube/cube.ts";
import { listedEvents } from "../../cube/event-list.ts";
import { type CubeJob, clockFor } from "../../cube/job.ts";
import { PlaceNumbers } from "../../cube/place-numbers.ts";
import type { Subject } from "../../findings/subject.ts";
import type { Axis } from "../../grids/grid.ts";
import { DAY } from "../../input/values/calendar.ts";
import type { Clock } from "../../time/clock.ts";

/** For each subject, how many of its events repeat another's place and time. In a large run that is not known, and 0. */
export async function repeatsIn(
  job: CubeJob,
  { grid, extent, period }: CountedCube,
  subjects: Subject[],
): Promise<number[]> {
  const events = await listedEvents(job);
  const { length, lon, lat, time } = events;
  // Cases that are known only by their date and their district are alike for a good reason. An empty list ends here too.
  if (time.every((each) => (each - time[0]) % DAY === 0)) return subjects.map(() => 0);
  const [xs, ys] = await placesOfEvents(job, grid, events);
  const { stepOf } = clockFor(job.settings) as Clock;
  const { from = -Infinity, to = Infinity } = job.prepared;
  const holds = ([first, last]: Axis, value: number): boolean => value >= first && value <= last;
  return subjects.map(({ places, steps = [0, Infinity] }) => {
    const own = new PlaceNumbers(extent);
    for (const place of places()) own.meet(...place);
    const seen: string[] = [];
    for (let row = 0; row < length; row++) {
      const isInCube = holds(extent.x, xs[row]) && holds(extent.y, ys[row]) && time[row] >= from && time[row] <= to;
      if (isInCube && own.find(xs[row], ys[row]) >= 0 && holds(steps, stepOf(time[row]) - period[0]))
        seen.push(`${lon[row]} ${lat[row]} ${time[row]}`);
    }
    return seen.length - new Set(seen).size;
  });
}
