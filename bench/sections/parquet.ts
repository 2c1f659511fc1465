import fs from "node:fs";
import path from "node:path";
import { sum } from "../../lib/util/numbers.ts";
import { byteSize, grouped } from "../../lib/util/words.ts";
import { agreeOnCells, duckdbInNyc, tripsInParquet } from "../cells.ts";
import { duckdb, gistar, hotspotsInNyc, python, sqlText } from "../contestants.ts";
import { filesIn, MONTH_ROWS, made, realFile, saveQuery, sizeOf, trips, tripsAs } from "../data.ts";
import { type Run, race, runOnce } from "../race.ts";
import { fasterThan, fitsIn, runsTable, type Section } from "../section.ts";

/** A month of yellow cabs in 2024. */
const RECENT_MONTH_ROWS = 3_300_000;

/** A file of the TLC's zones, and the ids that it has no outline for. */
interface Outlines {
  name: string;
  lacks: number[];
}

const GEOJSON: Outlines = { name: "taxi_zones.geojson", lacks: [264, 265] };
const SHAPEFILE: Outlines = { name: "taxi_zones.zip", lacks: [57, 104, 105, 264, 265] };

function byPyarrow(form: "month" | "year", name: string, rows: number): string {
  return made(name, (partial) => runOnce(python("pyarrow", "write_parquet.py", form, trips(rows), partial)));
}

function headed(heading: string, runs: Run[]): Run[] {
  return runs.map((run) => ({ ...run, label: `${heading}: ${run.label}` }));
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
        runs: headed(`${writer}'s (${byteSize(sizeOf(file))})`, [ours, peer]),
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

/** The same files as DuckDB saves them with zstd, in row groups and pages of its own sizes. */
function savedByDuckdb(folder: string): string {
  return made(`${path.basename(folder)}-duckdb`, (partial) => {
    fs.mkdirSync(partial);
    for (const file of filesIn(folder)) {
      const copy = path.join(partial, path.basename(file));
      saveQuery(`FROM read_parquet(${sqlText(file)})`, copy, "FORMAT parquet, COMPRESSION zstd");
    }
  });
}

function raceOnYear(folder: string, { name, lacks }: Outlines): Run[] {
  const flags = ["--zones", realFile(`tlc/${name}`), "--start", "2024-01-01", "--end", "2024-12-31"];
  const counting = duckdb(`
    SELECT sum(n) FILTER (known)::DOUBLE AS events, sum(n * n) FILTER (known)::DOUBLE AS squares FROM (
      SELECT PULocationID, tpep_pickup_datetime::DATE AS day, count(*) AS n,
        PULocationID NOT IN (${lacks}) AND year(day) = 2024 AS known
      FROM read_parquet(${sqlText(path.join(folder, "*.parquet"))})
      GROUP BY PULocationID, day
    )`);
  const runs = race([{ ...gistar("gistar", "hotspots", folder, ...flags), reads: filesIn(folder) }, counting]);
  agreeOnCells(runs[0], runs[1]);
  return runs;
}

export const year: Section = {
  name: "year",
  title: "A year of zone ids",
  needsRealData: true,
  run(rows) {
    const each = Math.round((rows * RECENT_MONTH_ROWS) / MONTH_ROWS);
    const folder = byPyarrow("year", `year-${each}`, each);
    const usual = raceOnYear(folder, GEOJSON);
    const projected = raceOnYear(folder, SHAPEFILE);
    const again = raceOnYear(savedByDuckdb(folder), GEOJSON);
    const work = "a year of zone ids";
    return {
      text: [
        `\`hotspots --zones ${GEOJSON.name}\` by day, of 12 files with ${grouped(each)} synthetic trips each ` +
          `(${byteSize(sum(filesIn(folder).map(sizeOf)))}), which pyarrow wrote with zstd in the layout that the TLC uses today, ` +
          `and of the same as DuckDB saves them. \`${SHAPEFILE.name}\` is the TLC's shapefile, whose outlines are projected. ` +
          "DuckDB only counts the trips of each id and day, and reads no outlines.",
        runsTable("files and program", [
          ...headed("pyarrow's", usual),
          ...headed(`pyarrow's, with \`${SHAPEFILE.name}\``, projected),
          ...headed("DuckDB's", again),
        ]),
      ],
      targets: [
        fasterThan(work, usual[0], usual[1], 1),
        fitsIn(work, usual[0], 250),
        fasterThan(`${work} with the TLC's shapefile`, projected[0], projected[1], 1),
        fasterThan(`${work} as DuckDB saves it`, again[0], again[1], 1),
      ],
    };
  },
};
