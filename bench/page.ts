/** The text of `performance.md`. */
import os from "node:os";
import { counted, grouped } from "../lib/util/words.ts";
import { duckdb, MANIFEST } from "./contestants.ts";
import { PYTHON, pinnedVersion } from "./python.ts";
import { RUNS, runOnce } from "./race.ts";
import { type Findings, type Section, type Target, table } from "./section.ts";

export interface Outcome extends Findings {
  section: Section;
}

export function targetsText(targets: Target[]): string {
  const rows = targets.map(({ work, goal, measured, met }) => [work, goal, measured, met ? "met" : "**missed**"]);
  const losses = targets.flatMap(({ peerWins }) => peerWins ?? []);
  return [table(["work", "target", "measured", "result"], rows), ...losses].join("\n\n");
}

export function sectionText({ section, text }: Outcome): string {
  return [`## ${section.title}`, ...text].join("\n\n");
}

export function pageText(outcomes: Outcome[], rows: number, sections: string[]): string {
  const targets = outcomes.flatMap((outcome) => outcome.targets);
  const met = targets.filter((target) => target.met).length;
  return `# Performance

\`npm run bench\` wrote this page from one run on ${machine()}.
The main job is \`gistar hotspots --bbox nyc\`. The month is ${grouped(rows)} synthetic trips from \`gistar sample\`.

## Targets

${met} of ${counted(targets.length, "target")} met.

${targetsText(targets)}

${outcomes.map(sectionText).join("\n\n")}

## Method

- Each figure is of a whole process, from its start to its exit, with its input in the page cache and all cores open to it.
- The commands of one table run in turn, ${RUNS.least} to ${RUNS.most} times each, or fewer once one has had ${RUNS.mostSeconds} s. Times are medians.
  CPU time is user and system time over all threads. Peak memory is the largest resident size in any run.
- An answer that differs fails the benchmark. Cells are compared with a peer's by the number of events and the sum of the
  cells' squared counts, zones by every count, and gistar's own forms, plans and workers by every row.

${versions()}

## Running it

\`\`\`sh
npm run bench                            # everything, and this page
npm run bench -- zones join              # some sections
npm run bench -- peers --rows 1000000    # a smaller month
\`\`\`

The sections are ${sections.map((name) => `\`${name}\``).join(", ")}.
A partial run writes its page to \`.cache/bench/\`. The benchmark needs Linux or macOS, and Python 3.11 or later with \`venv\`.
It installs its peers under \`.cache/bench/\`.

| variable | folder |
| --- | --- |
| \`GISTAR_BENCH_DATA\` | for the 41 GB of files that it makes and keeps; \`.cache/bench/data\` by default |
| \`GISTAR_REAL_DATA\` | of \`tlc/taxi_zones.geojson\`, \`tlc/taxi_zones.zip\`, \`course/arealm.csv\` and \`other/usgs_all_month_2025-05.csv\`. Without it, the sections that read them are left out |
`;
}

function machine(): string {
  const processor = os.cpus()[0]?.model.trim() ?? "unknown";
  const memory = `${Math.round(os.totalmem() / 2 ** 30)} GiB`;
  return `${counted(os.availableParallelism(), "core")} (${processor}, ${os.arch()}) with ${memory}, under ${os.type()}`;
}

function versions(): string {
  const found = {
    gistar: MANIFEST.version,
    Node: process.versions.node,
    DuckDB: JSON.parse(runOnce(duckdb("SELECT version()[2:] AS version")).stdout).version,
    Python: runOnce({ label: "Python", command: [PYTHON, "--version"] }).stdout.replace(/[^\d.]/g, ""),
    Polars: pinnedVersion("polars"),
    "polars-h3": pinnedVersion("polars-h3"),
    SedonaDB: pinnedVersion("sedonadb"),
    SciPy: pinnedVersion("scipy"),
    pyogrio: pinnedVersion("pyogrio"),
  };
  return table(Object.keys(found), [Object.values(found)]);
}
