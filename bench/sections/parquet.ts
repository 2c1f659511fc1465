import fs from "node:fs";
import path from "node:path";
import { sum } from "../../lib/util/numbers.ts";
import { byteSize, grouped } from "../../lib/util/words.ts";
import { agreeOnCells, duckdbInNyc, tripsInParquet } from "../cells.ts";
import { duckdb, gistar, hotspotsInNyc, python, sqlText } from "../contestants.ts";
import { MONTH_ROWS, made, realFile, sizeOf, trips, tripsAs } from "../data.ts";
import { race, runOnce } from "../race.ts";
import { fasterThan, fitsIn, runsTable, type Section } from "../section.ts";

/** A month of yellow cabs in 2024. */
const RECENT_MONTH_ROWS = 3_300_000;
/** The TLC's later ids have no outline. */
const LAST_ZONE = 263;

function byPyarrow(form: "month" | "year", name: string, rows: number): string {
  return made(name, (partial) => runOnce(python("pyarrow", "write_parquet.py", form, trips(rows), partial)));
}

export const parquet: Section = {
  name: "parquet",
  title: "Parquet",
  run(rows) {
    const files = {
      pyarrow: byPyarrow("month", `trips-${rows}-pyarrow.parquet`, rows),
      DuckDB: tripsAs(rows, { suffix: ".parquet", options: "FORMAT parquet", typed: true }),
    };
    const races = Object.entries(files).map(([writer, file]) => {
      const [ours, peer] = race([hotspotsInNyc("gistar", file), duckdbInNyc(tripsInParquet(file))]);
      agreeOnCells(ours, peer);
      const work = `the month as ${writer}'s Parquet`;
      return {
        runs: [ours, peer].map((run) => ({ ...run, label: `${writer}'s (${byteSize(sizeOf(file))}): ${run.label}` })),
        targets: [fasterThan(work, ours, peer, 1), fitsIn(work, ours, 200)],
      };
    });
    const runs = races.flatMap((each) => each.runs);
    return {
      text: ["The main job on the month as each writer saves it by default.", runsTable("file and program", runs)],
      targets: races.flatMap(({ targets }) => targets),
    };
  },
};

export const year: Section = {
  name: "year",
  title: "A year of zone ids",
  needsRealData: true,
  run(rows) {
    const each = Math.round((rows * RECENT_MONTH_ROWS) / MONTH_ROWS);
    const folder = byPyarrow("year", `year-${each}`, each);
    const reads = fs.readdirSync(folder).map((name) => path.join(folder, name));
    const flags = ["--zones", realFile("tlc/taxi_zones.geojson"), "--start", "2024-01-01", "--end", "2024-12-31"];
    const counting = duckdb(`
      SELECT sum(n) FILTER (known)::DOUBLE AS events, sum(n * n) FILTER (known)::DOUBLE AS squares FROM (
        SELECT PULocationID, tpep_pickup_datetime::DATE AS day, count(*) AS n,
          PULocationID <= ${LAST_ZONE} AND year(day) = 2024 AS known
        FROM read_parquet(${sqlText(path.join(folder, "*.parquet"))})
        GROUP BY PULocationID, day
      )`);
    const runs = race([{ ...gistar("gistar", "hotspots", folder, ...flags), reads }, counting]);
    agreeOnCells(runs[0], runs[1]);
    const work = "a year of zone ids";
    return {
      text: [
        `\`hotspots --zones taxi_zones.geojson\` by day, of 12 files with ${grouped(each)} synthetic trips each ` +
          `(${byteSize(sum(reads.map(sizeOf)))}), which pyarrow wrote with zstd in the layout that the TLC uses today. ` +
          "DuckDB only counts the trips of each id and day.",
        runsTable("program", runs),
      ],
      targets: [fasterThan(work, runs[0], runs[1], 1), fitsIn(work, runs[0], 250)],
    };
  },
};
