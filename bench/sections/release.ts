import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { agree, hotspotsInNyc, MANIFEST, resultOf } from "../contestants.ts";
import { trips } from "../data.ts";
import { CACHE, ROOT } from "../python.ts";
import { type Run, race } from "../race.ts";
import { atMost, runsTable, type Section } from "../section.ts";

const RELEASE = "4df46b4";
/** The difference that matters here is less than the noise between two runs. */
const ROUNDS = 60;

/** The released command, built once. Undefined in a checkout without that commit. */
function builtRelease(): string | undefined {
  const folder = path.join(CACHE, RELEASE);
  const cli = path.join(folder, MANIFEST.bin.gistar);
  if (fs.existsSync(path.join(folder, "dist/licences.txt"))) return cli;
  let files: Buffer;
  try {
    files = execFileSync("git", ["archive", RELEASE], { cwd: ROOT, maxBuffer: 2 ** 28, stdio: "pipe" });
  } catch {
    return undefined;
  }
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  execFileSync("tar", ["-x"], { cwd: folder, input: files });
  fs.symlinkSync(path.join(ROOT, "node_modules"), path.join(folder, "node_modules"));
  execFileSync("npm", ["run", "--silent", "build"], { cwd: folder });
  return cli;
}

export const release: Section = {
  name: "release",
  title: "Beside the release",
  run(rows) {
    const cli = builtRelease();
    if (!cli) return { text: [`Not run: it builds commit \`${RELEASE}\`, which this checkout lacks.`], targets: [] };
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
