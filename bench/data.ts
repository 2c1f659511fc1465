/** The benchmark's files. Each is made when it is first needed, and kept. */
import fs from "node:fs";
import path from "node:path";
import { InputError } from "../lib/errors.ts";
import { byteSize } from "../lib/util/words.ts";
import { CLI, duckdb, sqlText } from "./contestants.ts";
import { CACHE } from "./python.ts";
import { runOnce } from "./race.ts";

/** The yellow-cab trips of January 2015. */
export const MONTH_ROWS = 12_748_986;

/** Room for the month in its longest form, and some to spare. */
const FREE_BYTES_NEEDED = 4e9;

const FOLDER = path.resolve(process.env.GISTAR_BENCH_DATA || path.join(CACHE, "data"));

/** A file or folder that `fill` writes under another name first, so that an interrupted run leaves no half of one. */
export function made(name: string, fill: (partial: string) => void): string {
  const target = path.join(FOLDER, name);
  if (fs.existsSync(target)) return target;
  fs.mkdirSync(FOLDER, { recursive: true });
  const { bavail, bsize } = fs.statfsSync(FOLDER);
  if (bavail * bsize < FREE_BYTES_NEEDED) {
    throw new InputError(
      `${FOLDER} has only ${byteSize(bavail * bsize)} free.`,
      "Name a folder with 45 GB free in GISTAR_BENCH_DATA.",
    );
  }
  console.error(`Making ${target}, once.`);
  const partial = path.join(FOLDER, `partial-${name}`);
  fs.rmSync(partial, { recursive: true, force: true });
  fill(partial);
  fs.renameSync(partial, target);
  return target;
}

export function trips(rows: number): string {
  return made(`trips-${rows}.csv`, (partial) => {
    runOnce({ label: "gistar sample", command: [process.execPath, CLI, "sample", partial, "--rows", `${rows}`] });
  });
}

/** The trips as DuckDB writes them again. Unless `typed`, `select` sees text, so that every digit is kept. */
export interface Form {
  suffix: string;
  select?: string;
  /** Of its COPY statement. */
  options: string;
  typed?: boolean;
}

export function tripsAs(rows: number, { suffix, select = "*", options, typed }: Form): string {
  const source = `read_csv(${sqlText(trips(rows))}, all_varchar = ${!typed})`;
  return made(`trips-${rows}${suffix}`, (partial) => saveQuery(`SELECT ${select} FROM ${source}`, partial, options));
}

/** Has DuckDB write a query's rows, with these options to its COPY statement. */
export function saveQuery(query: string, file: string, options: string): void {
  runOnce(duckdb(`COPY (${query}) TO ${sqlText(file)} (${options})`));
}

/** A folder of hard links to one file, which all fit in the page cache; or of copies, where there are no links. */
export function repeated(file: string, times: number): string {
  return made(`${path.parse(file).name}-times-${times}`, (partial) => {
    fs.mkdirSync(partial);
    for (let number = 1; number <= times; number++) {
      const copy = path.join(partial, `${number}.csv`);
      try {
        fs.linkSync(file, copy);
      } catch {
        fs.copyFileSync(file, copy);
      }
    }
  });
}

export function realFile(name: string): string {
  const file = path.resolve(process.env.GISTAR_REAL_DATA ?? "", name);
  if (!fs.existsSync(file)) throw new InputError(`GISTAR_REAL_DATA has no ${name}.`, "Put it there, or unset it.");
  return file;
}

export function filesIn(folder: string): string[] {
  return fs.readdirSync(folder).map((name) => path.join(folder, name));
}

export function sizeOf(file: string): number {
  return fs.statSync(file).size;
}
