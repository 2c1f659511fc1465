import { agreeOnCells, duckdbInNyc, tripsInCsv } from "../cells.ts";
import { agreeOnRows, gistar, hotspotsInNyc, python, resultOf } from "../contestants.ts";
import { trips } from "../data.ts";
import { race, runOnce } from "../race.ts";
import { atMost, fasterThan, fitsIn, runsTable, type Section } from "../section.ts";

const WHERE = "store_and_fwd_flag = 'N' and fare_amount > 10";
const NYC = [-74.25, 40.5, -73.7, 40.9];

/** Two runs of one command may differ by a fifth, and these ratios have less room than that. */
const ROUNDS = 11;

export const filter: Section = {
  name: "filter",
  title: "A filter beside DuckDB",
  run(rows) {
    const month = trips(rows);
    const source = tripsInCsv(month, "DATE", { 8: "store_and_fwd_flag: 'VARCHAR'", 12: "fare_amount: 'DOUBLE'" });
    const runs = race([hotspotsInNyc("gistar", month, "--where", WHERE), duckdbInNyc({ ...source, where: WHERE })]);
    agreeOnCells(runs[0], runs[1]);
    return {
      text: [
        `The main job with \`--where "${WHERE}"\`. DuckDB only counts the events in each cell and day.`,
        runsTable("program", runs),
      ],
      targets: [fasterThan("`--where` on a text and a number", runs[0], runs[1], 4)],
    };
  },
};

export const hexagons: Section = {
  name: "hexagons",
  title: "Hexagons beside Polars",
  run(rows) {
    const month = trips(rows);
    const work = "`--cell h3:8`";
    const runs = race([
      hotspotsInNyc("gistar", month, "--cell", "h3:8"),
      python("Polars with polars-h3", "polars_hexagons.py", month, 8, ...NYC),
    ]);
    agreeOnCells(runs[0], runs[1]);
    return {
      text: [
        `The main job with ${work}. Polars only counts the events in each hexagon and day.`,
        runsTable("program", runs),
      ],
      targets: [fasterThan(work, runs[0], runs[1], 3), fitsIn(work, runs[0], 300)],
    };
  },
};

export const scales: Section = {
  name: "scales",
  title: "Metres, and a scale chosen from the events",
  run(rows) {
    const month = trips(rows);
    const withFlags = (flags: string): ReturnType<typeof gistar> =>
      gistar(`\`${flags}\``, "hotspots", month, ...flags.split(" "));
    const automatic = withFlags("--cell auto --step auto");
    const chosen = withFlags(resultOf(runOnce(automatic)).summary.scale);
    const runs = race(
      [
        withFlags("--cell 0.0025"),
        withFlags("--cell 250m"),
        automatic,
        { ...chosen, label: `${chosen.label}, as chosen` },
      ],
      ROUNDS,
    );
    const [degrees, metres, auto, given] = runs;
    agreeOnRows([auto, given]);
    return {
      text: ["`hotspots` of the month, with no `--bbox`. `auto` scans it twice.", runsTable("flags", runs)],
      targets: [
        atMost(metres.label, metres.wall / degrees.wall, 1.5, `the time of ${degrees.label}`),
        atMost(auto.label, auto.wall / given.wall, 2.2, "the time of the same sizes given"),
      ],
    };
  },
};
