import type { Analysis } from "../../analysis.ts";
import type { Row } from "../../answer.ts";
import { type CountedCube, countedCubeOf } from "../../cube/cube.ts";
import { describeCounts } from "../../cube/describe.ts";
import { type CubePlan, clockFor, type MapReport } from "../../cube/job.ts";
import { reduce } from "../../cube/reduce.ts";
import { listOutlined } from "../../findings/answer.ts";
import { counting } from "../../findings/counting.ts";
import { nameRows } from "../../findings/names.ts";
import { stepsWords } from "../../findings/phrases.ts";
import type { Subject } from "../../findings/subject.ts";
import { DAY } from "../../input/values/calendar.ts";
import { monteCarloP } from "../../stats/monte-carlo.ts";
import { type Clock, isoTime } from "../../time/clock.ts";
import { decodeJson, viewAs } from "../../util/bytes.ts";
import { percentage } from "../../util/words.ts";
import type { AnomaliesSettings } from "./command.ts";
import type { ScanJob } from "./counts.ts";
import { metresBetween } from "./discs.ts";
import type { Cylinder } from "./kernel.ts";
import { daysIn } from "./lengths.ts";
import { Margins } from "./margins.ts";
import { repeatsIn } from "./repeats.ts";
import { SECTION, scan, studyOf } from "./scan.ts";
import { sceneOf } from "./scene.ts";
import { discPlaces, placeOf, type Study } from "./study.ts";
import { type Anomaly, findingOf, isSure, repeatWarnings } from "./words.ts";

const COLUMNS = "rank name lon lat radius_m places t steps start end observed expected ratio llr p recurrence".split(
  " ",
);

const { steps, round, asCube } = counting<AnomaliesSettings>(
  () => ({ readsEvents: true }),
  async (...given) => (await import("./scale.ts")).scanScale(...given),
);

/** What was unusual for its place: Kulldorff's space-time permutation scan. */
export const analysis: Analysis<AnomaliesSettings, CubePlan, MapReport> = {
  ...steps,
  rounds: [round(reduce), round(scan)],
  async finish(own) {
    const job = asCube(own);
    const { settings } = job;
    const [cube, study] = [await countedCubeOf(job), await studyOf(job)];
    const margins = new Margins(study);
    const anomalies = await judged(job, cube, study);
    const subjects = anomalies.map(
      ({ centre, size, t, steps }): Subject => ({
        at: placeOf(study, centre),
        places: () => discPlaces(study, centre, size).map((place) => placeOf(study, place)),
        steps: [t, t + steps - 1],
      }),
    );
    for (const [row, repeats] of (await repeatsIn(job, cube, subjects)).entries()) anomalies[row].repeats = repeats;
    const { names, mentions, warnings: ofNames } = await nameRows(job, cube, subjects);
    const { startOf } = clockFor(settings) as Clock;
    const rows = anomalies.map(({ metres, size, t, steps, observed, expected, llr, p, recurrence }, index): Row => {
      const where = [...cube.grid.centre(...subjects[index].at), Math.round(metres), size];
      const when = [t, steps, cube.timeOf(t), isoTime(startOf(cube.period[0] + t + steps) - 1000)];
      return [index + 1, names[index], ...where, ...when, observed, expected, observed / expected, llr, p, recurrence];
    });

    const { details, warnings, ...accounts } = await describeCounts(job, cube);
    const { about } = job.finished(scan).shared;
    const chosen = [
      details.scale,
      settings.maxRadius === undefined && `--max-radius ${about.maxRadius}`,
      settings.maxLength === undefined && `--max-length ${about.maxLength}`,
    ].filter(Boolean);
    const finding = findingOf(anomalies, mentions[0], {
      latest: settings.latest,
      isFull: rows.length === settings.top,
    });
    return {
      columns: COLUMNS,
      ...(await listOutlined(cube.grid, rows, subjects)),
      ...accounts,
      details: {
        ...details,
        ...(chosen.length > 0 && { scale: chosen.join(" ") }),
        scan: about,
        finding,
        significant: anomalies.some(isSure),
      },
      warnings: [...warnings, ...scanWarnings(job, cube, margins), ...repeatWarnings(anomalies), ...ofNames],
      scene: job.wantsScene ? sceneOf(anomalies, { cube, study, margins }) : undefined,
    };
  },
};

/** The cylinders that were ranked, each against the maxima of the replicates. */
async function judged(job: ScanJob, cube: CountedCube, study: Study): Promise<Anomaly[]> {
  const { settings } = job;
  const done = job.finished(scan);
  const blocks: Uint8Array[] = [];
  for await (const { bytes } of done.blocks(SECTION.cylinders, SECTION.maxima + 1)) blocks.push(bytes);
  const maxima = viewAs(Float64Array, Buffer.concat(blocks.slice(1)));
  const { startOf } = clockFor(settings) as Clock;
  const lastStepDays = (startOf(cube.period[1] + 1) - startOf(cube.period[1])) / DAY;
  return decodeJson<Cylinder[]>(blocks[0]).map((cylinder) => {
    const { centre, size, t, steps, llr } = cylinder;
    const [middle, farthest] = [centre, discPlaces(study, centre, size)[size - 1]].map((place) =>
      cube.grid.centre(...placeOf(study, place)),
    );
    const p = maxima.length > 0 ? monteCarloP(llr, maxima) : null;
    return {
      ...cylinder,
      metres: metresBetween(middle, farthest),
      when: stepsWords(settings, cube, [t, t + steps - 1]),
      p,
      recurrence: settings.latest && p !== null ? Math.min(Number.MAX_VALUE, lastStepDays / p) : null,
    };
  });
}

function scanWarnings(job: ScanJob, { steps }: CountedCube, { byPlace, byStep, events }: Margins): string[] {
  const { step, latest, adjust } = job.settings;
  const busiest = byPlace.reduce((a, b) => Math.max(a, b));
  const isUnadjusted = adjust === undefined && job.finished(scan).shared.about.adjust === "none";
  return [
    busiest > events / 2 &&
      `One place holds ${percentage(busiest / events)} of the events. No disc may hold more than half, so it was not scanned. A smaller --cell may part it.`,
    isUnadjusted &&
      daysIn(step) <= 1 &&
      steps * daysIn(step) > 1 &&
      "The period is under two weeks, too short to learn each place's rhythm. Its usual busy hours or days may show as anomalies.",
    latest &&
      byStep[steps - 1] === 0 &&
      "The last step has no event at all, so --latest tells of the steps before it. Check --end, and that the data are up to date.",
  ].filter((warning) => warning !== false);
}
