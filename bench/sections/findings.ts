import fs from "node:fs";
import { Random } from "../../lib/sample/random.ts";
import { indexes, sum } from "../../lib/util/numbers.ts";
import { grouped } from "../../lib/util/words.ts";
import { duckdbInNyc, tripsInCsv } from "../cells.ts";
import { agree, gistar, resultOf } from "../contestants.ts";
import { made, trips } from "../data.ts";
import { race, runOnce } from "../race.ts";
import { atMost, fitsIn, runsTable, type Section } from "../section.ts";

const YEAR = { events: 15_000, across: 25, up: 24, days: 365 };
const OUTBREAK = { place: 312, day: 200, days: 10, events: 40 };
const SCAN = "--step 1d --max-radius 3km --max-length 30d --replicates 999".split(" ");
/** These ratios have little more room than two runs of one command may differ by. */
const ROUNDS = 11;

/** Every place has an event, some have many times as many as others, and one has an outbreak. */
function yearOfCases(cell: number): string {
  return made(`cases-${cell}.csv`, (partial) => {
    const random = new Random(1);
    const places = YEAR.across * YEAR.up;
    const rows = indexes(YEAR.events).map((index) => {
      const isPlanted = index >= YEAR.events - OUTBREAK.events;
      const usual = index < places ? index : (7 * Math.floor(places * random.uniform() ** 2)) % places;
      const place = isPlanted ? OUTBREAK.place : usual;
      const day = isPlanted ? OUTBREAK.day + OUTBREAK.days * random.uniform() : YEAR.days * random.uniform();
      const [x, y] = [place % YEAR.across, Math.floor(place / YEAR.across)].map(
        (at) => cell * (at + 0.1 + 0.8 * random.uniform()),
      );
      const time = new Date(Date.UTC(2019, 0, 1) + day * 86_400_000).toISOString().slice(0, 19);
      return `${(x - 87.8).toFixed(5)},${(y + 41.7).toFixed(5)},${time}\n`;
    });
    fs.writeFileSync(partial, `lon,lat,time\n${rows.join("")}`);
  });
}

export const scan: Section = {
  name: "scan",
  title: "The scan for anomalies",
  run(rows) {
    const scans = [0.01, 0.005].map((cell) => ({
      ...gistar(`\`--cell ${cell}\``, "anomalies", yearOfCases(cell), "--cell", `${cell}`, ...SCAN),
      mostSeconds: 60,
    }));
    const runs = race([...scans, { ...duckdbInNyc(tripsInCsv(trips(rows))), label: "DuckDB, counting the month" }]);
    const [ours, , duckdb] = runs;
    const results = runs.slice(0, 2).map(resultOf);
    for (const { summary, rows: found } of results) {
      agree(
        "the scan's size",
        [summary.rowsUsed, summary.places, summary.steps],
        [YEAR.events, YEAR.across * YEAR.up, YEAR.days],
      );
      agree("the outbreak", [found[0].places, found[0].t], [1, OUTBREAK.day]);
    }
    const work = "`anomalies` of 15,000 events";
    const cylinders = [...results.map(({ summary }) => grouped(summary.scan.cylinders)), ""];
    return {
      text: [
        `\`anomalies ${SCAN.join(" ")}\` of 15,000 synthetic events in 600 places over 365 days, with a planted outbreak that must be row 1. ` +
          "In the second row the places lie half as far apart, so a disc has up to four times as many. DuckDB is only the yardstick.",
        runsTable("run", runs, { "cylinders in a replicate": cylinders }),
      ],
      targets: [atMost(work, ours.wall / duckdb.wall, 8, "DuckDB's time on the month"), fitsIn(work, ours, 300)],
    };
  },
};

export const findings: Section = {
  name: "findings",
  title: "Areas and changes beside hot cells",
  run(rows) {
    const month = trips(rows);
    const inNyc = (line: string): ReturnType<typeof gistar> => {
      const [command, ...flags] = line.split(" ");
      return gistar(`\`${line}\``, command, month, "--bbox", "nyc", ...flags);
    };
    const races = ["0.01", "0.0025"].map((cell) =>
      race(
        [
          `hotspots --cell ${cell} --step 1d`,
          `areas --cell ${cell} --step 1d`,
          `compare --cell ${cell} --split 2015-01-16`,
        ].map(inNyc),
        ROUNDS,
      ),
    );
    const [, areas, compare] = races[0].map(resultOf);
    const bounds = ["--start", areas.summary.period.first, "--end", areas.summary.period.last.slice(0, 10)];
    const cells = resultOf(runOnce(inNyc(`hotspots --step all --top all ${bounds.join(" ")}`))).rows;
    const hot = cells.filter(({ confidence }) => Number(confidence) >= 95);
    agree(
      "the hot places' events",
      ...([areas.rows, hot].map((some) => sum(some.map(({ value }) => Number(value)))) as [number, number]),
    );
    agree("the two sides", compare.summary.sides.before + compare.summary.sides.after, compare.summary.rowsUsed);
    return {
      text: [
        "Of the month, with `--bbox nyc`. Both name their rows from the gazetteer.",
        runsTable("command", races.flat()),
      ],
      targets: races.flatMap(([hotspots, ...others]) =>
        others.map(({ label, wall }) =>
          atMost(label, wall / hotspots.wall, 1.3, "the time of `hotspots` with the same sizes"),
        ),
      ),
    };
  },
};
