import path from "node:path";
import { builtRelease, RELEASE } from "../../scripts/release.ts";
import { agree, hotspotsInNyc, MANIFEST, resultOf } from "../contestants.ts";
import { trips } from "../data.ts";
import { type Run, race } from "../race.ts";
import { atMost, runsTable, type Section } from "../section.ts";

/** The difference that matters here is less than the noise between two runs. */
const ROUNDS = 60;

export const release: Section = {
  name: "release",
  title: "Beside the release",
  run(rows) {
    const folder = builtRelease();
    if (!folder) return { text: [`Not run: it builds commit \`${RELEASE}\`, which this checkout lacks.`], targets: [] };
    const cli = path.join(folder, MANIFEST.bin.gistar);
    const jobs = [
      { work: "`hotspots --bbox nyc`", size: "the month", file: trips(rows) },
      { work: "a file of 1,000 rows", size: "1,000 rows", file: trips(1000) },
    ];
    const scores = (run: Run): unknown => resultOf(run).rows.map(({ x, y, t, z }) => [x, y, t, z]);
    const pairs = jobs.map(({ size, file }) => {
      const ours = hotspotsInNyc(`this version, ${size}`, file);
      const runs = race([ours, { label: `the release, ${size}`, command: ours.command.with(1, cli) }], ROUNDS);
      agree(runs[1].label, scores(runs[0]), scores(runs[1]));
      return runs;
    });
    return {
      text: [
        `The main job, ${ROUNDS} times each. The release is commit \`${RELEASE}\`.`,
        runsTable("program", pairs.flat()),
      ],
      targets: pairs.map(([ours, old], index) =>
        atMost(jobs[index].work, ours.wall / old.wall, 1.05, "the release's time"),
      ),
    };
  },
};
