/** Times gistar beside its peers, checks that their answers agree, and writes `docs/performance.md`. */

import fs from "node:fs";
import path from "node:path";
import { InvalidArgumentError, program } from "commander";
import { InputError } from "../lib/errors.ts";
import { listed } from "../lib/util/words.ts";
import { CLI } from "./contestants.ts";
import { MONTH_ROWS } from "./data.ts";
import { type Outcome, pageText, sectionText, targetsText } from "./page.ts";
import { CACHE, installPeers, ROOT } from "./python.ts";
import type { Section } from "./section.ts";
import { findings, scan } from "./sections/findings.ts";
import { formats, projected } from "./sections/formats.ts";
import { earthquakes, peers, start, variants } from "./sections/hotspots.ts";
import { forms, gzip, zstd } from "./sections/input.ts";
import { kept } from "./sections/kept.ts";
import { parquet, year } from "./sections/parquet.ts";
import { join, plans, zones } from "./sections/queries.ts";
import { refusals } from "./sections/refusals.ts";
import { release } from "./sections/release.ts";
import { scaling } from "./sections/scaling.ts";
import { filter, hexagons, scales } from "./sections/slices.ts";

const SECTIONS = [
  peers,
  release,
  scan,
  findings,
  kept,
  filter,
  hexagons,
  scales,
  variants,
  earthquakes,
  start,
  scaling,
  gzip,
  zstd,
  parquet,
  year,
  forms,
  formats,
  projected,
  refusals,
  zones,
  join,
  plans,
];
const NAMES = SECTIONS.map(({ name }) => name);
const LEAST_ROWS = 10_000;

function parseRows(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= LEAST_ROWS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from ${LEAST_ROWS}.`);
}

function runSection(section: Section, rows: number): Outcome {
  if (section.needsRealData && !process.env.GISTAR_REAL_DATA) {
    return { section, text: ["Not run: it reads public data from the folder in `GISTAR_REAL_DATA`."], targets: [] };
  }
  return { section, ...section.run(rows) };
}

/** A section that fails does not stop the others, but then no page is written. */
function benchmark(names: string[], { rows }: { rows: number }): void {
  const unknown = names.find((name) => !NAMES.includes(name));
  if (unknown) throw new InputError(`There is no section ${unknown}.`, `Choose from ${listed(NAMES)}.`);
  if (!fs.existsSync(CLI)) throw new InputError("gistar is not built.", "Run npm run build.");
  installPeers();

  const outcomes: Outcome[] = [];
  const failed: string[] = [];
  for (const section of SECTIONS.filter(({ name }) => names.length === 0 || names.includes(name))) {
    try {
      const outcome = runSection(section, rows);
      outcomes.push(outcome);
      console.log(`${sectionText(outcome)}\n`);
    } catch (error) {
      if (error instanceof InputError) throw error;
      failed.push(section.name);
      console.error(`${section.name} failed. ${(error as Error).message}\n`);
    }
  }
  console.log(`## Targets\n\n${targetsText(outcomes.flatMap(({ targets }) => targets))}\n`);
  if (failed.length > 0) program.error(`No page was written, since ${listed(failed)} failed.`);

  const folder = names.length === 0 && rows === MONTH_ROWS ? path.join(ROOT, "docs") : CACHE;
  const pictures = outcomes.flatMap(({ files = {} }) => Object.entries(files));
  fs.mkdirSync(folder, { recursive: true });
  for (const [name, text] of [...pictures, ["performance.md", pageText(outcomes, rows, NAMES)]]) {
    fs.writeFileSync(path.join(folder, name), text);
    console.error(`Wrote ${path.join(folder, name)}.`);
  }
}

try {
  program
    .name("npm run bench --")
    .argument("[sections...]", `any of ${listed(NAMES)} (all by default)`)
    .option("--rows <n>", "trips in the month", parseRows, MONTH_ROWS)
    .action(benchmark)
    .parse();
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  program.error(error.message, { exitCode: 2 });
}
