import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { indexes } from "../../lib/util/numbers.ts";
import { gistar } from "../contestants.ts";
import { made, trips } from "../data.ts";
import { race } from "../race.ts";
import { mebibytes, runsTable, type Section, seconds } from "../section.ts";

const MOST_SECONDS = 2;
const MOST_BYTES = 512e6;
const BLOCK_BYTES = 10e6;

function repeating(name: string, start: string | Uint8Array, block: () => Uint8Array, blocks: number): string {
  return made(name, (partial) => {
    const bytes = block();
    fs.writeFileSync(partial, start);
    for (let count = 0; count < blocks; count++) fs.appendFileSync(partial, bytes);
  });
}

function wideTable(): string {
  const numbers = indexes(100_000);
  return `lon,lat,time,${numbers.slice(3).map((number) => `column${number}`)}\n${numbers}\n`;
}

export const refusals: Section = {
  name: "refusals",
  title: "Input beyond the limits",
  run() {
    const good = trips(1000);
    const longLine = repeating("long-line.csv", fs.readFileSync(good), () => Buffer.alloc(BLOCK_BYTES, "x"), 100);
    const wide = made("wide.csv", (partial) => fs.writeFileSync(partial, wideTable()));
    const zeros = repeating("zeros.csv.gz", "", () => gzipSync(Buffer.alloc(BLOCK_BYTES)), 1000);
    const nested = repeating("nested.geojson", '{"coordinates":', () => Buffer.alloc(BLOCK_BYTES, "["), 10);
    const cases = [
      { ...gistar("a 1 GB line after 1,000 good rows", "hotspots", longLine), cause: /8 MiB/ },
      { ...gistar("a header of 100,000 columns", "hotspots", wide), cause: /10,000/ },
      { ...gistar("a gzip of 10 GB of zeros", "hotspots", zeros), cause: /zero|binary|not text|8 MiB/ },
      { ...gistar("GeoJSON nested 100 million deep", "zones", good, "--zones", nested), cause: /nested/ },
    ];
    const runs = race(cases.map((each) => ({ ...each, exit: 2 })));
    for (const [index, { label, stderr }] of runs.entries()) {
      if (!cases[index].cause.test(stderr)) throw new Error(`${label} was refused for another cause: ${stderr}`);
    }
    return {
      text: ["Each ends with exit code 2 and a message that names the cause.", runsTable("input", runs)],
      targets: runs.map(({ label, wall, peak }) => ({
        work: label,
        goal: `refused within ${MOST_SECONDS} s and ${MOST_BYTES / 1e6} MB`,
        measured: `${seconds(wall)}, ${mebibytes(peak)}`,
        met: wall <= MOST_SECONDS && peak <= MOST_BYTES,
      })),
    };
  },
};
