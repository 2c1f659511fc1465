import os from "node:os";
import { byteSize } from "../../lib/util/words.ts";
import { checkCells, tripsInCsv } from "../cells.ts";
import { scalingChart } from "../chart.ts";
import { agreeOnRows, hotspotsInNyc, resultOf } from "../contestants.ts";
import { trips } from "../data.ts";
import { race } from "../race.ts";
import { runsTable, type Section, times } from "../section.ts";

/** All the cores, half of them, and so on down to one. */
function workerCounts(most: number): number[] {
  return most === 1 ? [1] : [...workerCounts(Math.ceil(most / 2)), most];
}

export const scaling: Section = {
  name: "scaling",
  title: "Speed-up and scale-up",
  run(rows) {
    const workers = workerCounts(os.availableParallelism());
    const sizes = [
      { name: "half the month", file: trips(Math.round(rows / 2)) },
      { name: "the month", file: trips(rows) },
    ];
    const runs = race(
      sizes.flatMap(({ name, file }) =>
        workers.map((count) => hotspotsInNyc(`${name}, \`--workers ${count}\``, file, "--workers", `${count}`)),
      ),
    );
    const series = sizes.map(({ name, file }, index) => {
      const own = runs.slice(index * workers.length, (index + 1) * workers.length);
      agreeOnRows(own);
      checkCells(own[0], tripsInCsv(file));
      return { name, seconds: own.map(({ wall }) => wall) };
    });
    const [half, whole] = series.map(({ seconds }) => seconds.toReversed());
    const withWorkers =
      half.length > 1 ? `, and ${times(whole[0] / half[1])} with ${workers.at(-1)} in place of ${workers.at(-2)}` : "";
    return {
      text: [
        "The main job on more workers, and on more data.",
        "![Speed-up by workers, and time by workers for half and all of the month](scaling.svg)",
        runsTable("run", runs, {
          "speed-up": series.flatMap(({ seconds }) => seconds.map((time) => times(seconds[0] / time))),
          shuffled: runs.map((run) => byteSize(resultOf(run).summary.bytesShuffled)),
        }),
        `Twice the data takes ${times(whole[0] / half[0])} the time with the same workers${withWorkers}.`,
      ],
      targets: [],
      files: { "scaling.svg": scalingChart(workers, series) },
    };
  },
};
