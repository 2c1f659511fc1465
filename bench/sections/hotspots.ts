import path from "node:path";
import { sum } from "../../lib/util/numbers.ts";
import { byteSize, grouped } from "../../lib/util/words.ts";
import { agreeOnCells, checkCells, checksumOf, duckdbInNyc, NYC_CELLS, tripsInCsv } from "../cells.ts";
import { agree, agreeOnRows, gistar, hotspotsInNyc, python, resultOf, sqlText } from "../contestants.ts";
import { type Form, realFile, repeated, sizeOf, trips, tripsAs } from "../data.ts";
import { CACHE } from "../python.ts";
import { race } from "../race.ts";
import { atMost, fasterThan, fitsIn, runsTable, type Section } from "../section.ts";

const MAIN_JOB = "`hotspots --bbox nyc`";

export const peers: Section = {
  name: "peers",
  title: "Hot cells beside DuckDB and Polars",
  run(rows) {
    const month = trips(rows);
    const runs = race([
      hotspotsInNyc("gistar", month),
      duckdbInNyc(tripsInCsv(month)),
      python("Polars", "polars_cells.py", month, ...NYC_CELLS),
      { label: "only reading the file, on one core", command: ["dd", `if=${month}`, "of=/dev/null", "bs=262144"] },
    ]);
    const [ours, duckdb, polars] = runs;
    agreeOnCells(ours, duckdb);
    agreeOnCells(ours, polars);
    return {
      text: [
        `${MAIN_JOB} of the month (${byteSize(sizeOf(month))}). The peers only count the events in each cell and day; ` +
          "gistar also scores and ranks the cells. Both peers are told the columns' types and read no time of day. " +
          "Polars scans lazily on its streaming engine, and maps the file, which counts as resident memory.",
        runsTable("program", runs),
      ],
      targets: [
        fasterThan(MAIN_JOB, ours, duckdb, 6),
        fasterThan(MAIN_JOB, ours, polars, 3),
        fitsIn(MAIN_JOB, ours, 150),
      ],
    };
  },
};

const COURSE_LAYOUT: Form = {
  suffix: "-course.csv",
  select: `'VTS', tpep_pickup_datetime, tpep_dropoff_datetime, passenger_count, trip_distance,
    '(' || pickup_longitude || ',' || pickup_latitude || ')', NULL, NULL,
    '(' || dropoff_longitude || ',' || dropoff_latitude || ')', if(payment_type = '1', 'CREDIT', 'CASH'),
    fare_amount, extra, NULL, tip_amount, tolls_amount, total_amount`,
  options: "DELIMITER ';', HEADER false",
};

export const variants: Section = {
  name: "variants",
  title: "Other work on the month",
  run(rows) {
    const [month, courseFile] = [trips(rows), tripsAs(rows, COURSE_LAYOUT)];
    const runs = race([
      hotspotsInNyc(MAIN_JOB, month),
      gistar("no `--bbox`", "hotspots", month),
      hotspotsInNyc("the course's layout", courseFile),
      hotspotsInNyc("ten files", repeated(month, 10)),
      hotspotsInNyc("`--cell 0.001 --step 1h`", month, "--cell", "0.001", "--step", "1h"),
      gistar("`trends --bbox nyc`", "trends", month, "--bbox", "nyc"),
      hotspotsInNyc("`--inference permutation`", month, "--inference", "permutation"),
      hotspotsInNyc("`--out`", month, "--out", path.join(CACHE, "result")),
    ]);
    const [base, unbounded, course, ten, fine, trends, permutation, report] = runs;
    const { events, squares } = checksumOf(base);
    checkCells(unbounded, tripsInCsv(month));
    checkCells(fine, tripsInCsv(month, "TIMESTAMP"), 0.001, "hour");
    agreeOnRows([base, course]);
    agree(ten.label, checksumOf(ten).events, 10 * events);
    agree(ten.label, Math.round(checksumOf(ten).squares / 100), squares);
    agree(trends.label, sum(resultOf(trends).rows.map(({ value }) => Number(value))), events);
    agree(permutation.label, resultOf(permutation).rows[0].z, resultOf(base).rows[0].z);
    const courseBytes = sizeOf(courseFile) / sizeOf(month);
    return {
      text: [
        "Each row differs from the first in one way. The course's layout has `;`, no header and `(lon,lat)` in one " +
          `field (${byteSize(sizeOf(courseFile))}). The ten files are hard links to the month.`,
        runsTable("work", runs),
      ],
      targets: [
        atMost(unbounded.label, unbounded.wall / base.wall, 1.3, "the main job's time"),
        atMost(course.label, course.wall / courseBytes / base.wall, 1.3, "the main job's time per byte"),
        atMost(ten.label, ten.wall / base.wall, 11, "the main job's time"),
        atMost(ten.label, ten.peak / base.peak, 1.3, "the main job's memory"),
        atMost(fine.label, fine.wall / base.wall, 4, "the main job's time"),
        fitsIn(fine.label, fine, 800),
        atMost(trends.label, trends.wall / base.wall, 1.3, "the main job's time"),
        atMost(permutation.label, permutation.wall / base.wall, 1.5, "the main job's time"),
        atMost(report.label, report.wall / base.wall, 1.2, "the main job's time"),
      ],
    };
  },
};

export const earthquakes: Section = {
  name: "earthquakes",
  title: "A sparse cube",
  needsRealData: true,
  run() {
    const file = realFile("other/usgs_all_month_2025-05.csv");
    const sizes = [1, 0.001];
    const runs = race(sizes.map((size) => gistar(`\`--cell ${size}\``, "hotspots", file, "--cell", `${size}`)));
    const from = `read_csv(${sqlText(file)}, types = {time: 'TIMESTAMP'})`;
    for (const [index, run] of runs.entries()) {
      checkCells(run, { from, time: "time", lon: "longitude", lat: "latitude" }, sizes[index]);
    }
    return {
      text: [
        "`hotspots` of a month of earthquakes worldwide (USGS). The cost follows the occupied cells, not the box.",
        runsTable("cells", runs, { n: runs.map((run) => grouped(resultOf(run).summary.cells)) }),
      ],
      targets: [atMost("earthquakes at `--cell 0.001`", runs[1].wall / runs[0].wall, 5, "the time at `--cell 1`")],
    };
  },
};

export const start: Section = {
  name: "start",
  title: "A small file",
  run() {
    const file = trips(1000);
    const runs = race([
      hotspotsInNyc(`${MAIN_JOB} of 1,000 rows`, file),
      { label: "`node -e 0`", command: [process.execPath, "-e", "0"] },
    ]);
    checkCells(runs[0], tripsInCsv(file));
    return {
      text: [runsTable("command", runs)],
      targets: [atMost("a file of 1,000 rows", runs[0].wall / runs[1].wall, 4, "the time of `node -e 0`")],
    };
  },
};
