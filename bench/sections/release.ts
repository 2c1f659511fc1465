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
    const ours = hotspotsInNyc("this version", trips(rows));
    const runs = race([ours, { label: "the release", command: ours.command.with(1, cli) }], ROUNDS);
    const scores = (run: Run): unknown => resultOf(run).rows.map(({ x, y, t, z }) => [x, y, t, z]);
    agree("the release", scores(runs[0]), scores(runs[1]));
    return {
      text: [`The main job, ${ROUNDS} times each. The release is commit \`${RELEASE}\`.`, runsTable("program", runs)],
      targets: [atMost("`hotspots --bbox nyc`", runs[0].wall / runs[1].wall, 1.05, "the release's time")],
    };
  },
};
