import { byteSize } from "../../lib/util/words.ts";
import { agreeOnCells, duckdbInNyc, tripsInCsv } from "../cells.ts";
import { agreeOnRows, hotspotsInNyc } from "../contestants.ts";
import { type Form, sizeOf, trips, tripsAs } from "../data.ts";
import { race } from "../race.ts";
import { atMost, fasterThan, runsTable, type Section } from "../section.ts";

function packedSection(name: string, suffix: string): Section {
  return {
    name,
    title: name,
    run(rows) {
      const file = tripsAs(rows, { suffix, options: `COMPRESSION ${name}` });
      const runs = race([hotspotsInNyc("gistar", file), duckdbInNyc(tripsInCsv(file))]);
      agreeOnCells(runs[0], runs[1]);
      return {
        text: [
          `The main job on the month as DuckDB writes it (${byteSize(sizeOf(file))}).`,
          runsTable("program", runs),
        ],
        targets: [fasterThan(`the month as ${name}`, runs[0], runs[1], 1)],
      };
    },
  };
}

export const gzip: Section = packedSection("gzip", ".csv.gz");
export const zstd: Section = packedSection("zstd", ".csv.zst");

function withTimes(format: string): string {
  const ends = ["tpep_pickup_datetime", "tpep_dropoff_datetime"];
  return `* REPLACE (${ends.map((end) => `strftime(${end}::TIMESTAMP, '${format}') AS ${end}`)})`;
}

const FORMS: Record<string, Form> = {
  "every field in quotes": { suffix: "-quoted.csv", options: "FORCE_QUOTE *" },
  CRLF: { suffix: "-crlf.csv", options: "NEW_LINE '\\r\\n'" },
  semicolons: { suffix: "-semicolons.csv", options: "DELIMITER ';'" },
  tabs: { suffix: "-tabs.csv", options: "DELIMITER '\t'" },
  "vertical bars": { suffix: "-bars.csv", options: "DELIMITER '|'" },
  "US dates": { suffix: "-us.csv", select: withTimes("%-m/%-d/%Y %-I:%M:%S %p"), options: "FORMAT csv" },
  "European dates": { suffix: "-european.csv", select: withTimes("%d.%m.%Y %H:%M:%S"), options: "FORMAT csv" },
  "decimal commas": { suffix: "-commas.csv", select: "replace(COLUMNS(*), '.', ',')", options: "DELIMITER ';'" },
};

export const forms: Section = {
  name: "forms",
  title: "Ordinary forms of text",
  run(rows) {
    const half = Math.round(rows / 2);
    const files = [trips(half), ...Object.values(FORMS).map((form) => tripsAs(half, form))];
    const labels = ["the clean file", ...Object.keys(FORMS)];
    const runs = race(files.map((file, index) => hotspotsInNyc(labels[index], file)));
    agreeOnRows(runs);
    const speeds = runs.map(({ wall }, index) => sizeOf(files[index]) / wall);
    return {
      text: [
        "The main job on half the month, saved again in each form.",
        runsTable("form", runs, { read: speeds.map((speed) => `${byteSize(speed)}/s`) }),
      ],
      targets: labels
        .map((label, index) => atMost(label, speeds[0] / speeds[index], 2, "the clean time per byte"))
        .slice(1),
    };
  },
};
