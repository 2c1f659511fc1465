/**
 * A file with a row for each casualty or victim makes one incident look like an outbreak. Such rows share their exact
 * place and time, which the sample that `auto` uses shows: it has every event of a small input.
 */
import { mergeSample, placesOfSample } from "../../cube/auto/sample.ts";
import type { CountedCube } from "../../cube/cube.ts";
import { type CubeJob, clockFor, SAMPLE } from "../../cube/job.ts";
import type { Subject } from "../../findings/subject.ts";
import { DAY } from "../../input/values/calendar.ts";
import type { Clock } from "../../time/clock.ts";
import { indexes, sum } from "../../util/numbers.ts";

/** For each subject, at least how many of its events repeat another's place and time. */
export async function repeatsIn(job: CubeJob, { grid, period }: CountedCube, subjects: Subject[]): Promise<number[]> {
  const sample = await mergeSample(job, SAMPLE);
  const { time, events } = sample;
  // Cases that are known only by their date and their district are alike for a good reason. An empty sample ends here too.
  if (time.every((each) => (each - time[0]) % DAY === 0)) return subjects.map(() => 0);
  const [xs, ys] = await placesOfSample(job, grid, sample);
  const { stepOf } = clockFor(job.settings) as Clock;
  const repeated = indexes(sample.length)
    .filter((row) => events[row] > 1)
    .map((row) => ({ place: `${xs[row]},${ys[row]}`, t: stepOf(time[row]) - period[0], extra: events[row] - 1 }));
  return subjects.map(({ places, steps: [first, last] = [0, Infinity] }) => {
    const own = new Set(places().map(String));
    return sum(repeated.filter(({ place, t }) => t >= first && t <= last && own.has(place)).map(({ extra }) => extra));
  });
}
