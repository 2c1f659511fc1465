import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { indexes } from "../../lib/util/numbers.ts";
import { grouped } from "../../lib/util/words.ts";
import { gistar, python } from "../contestants.ts";
import { made, trips } from "../data.ts";
import { tripsInLayer } from "../layers.ts";
import { type Contestant, race, runOnce } from "../race.ts";
import { mebibytes, runsTable, type Section, seconds } from "../section.ts";

const BLOCK_BYTES = 10e6;
const DEPTH = 100_000;
const KML = '<kml xmlns="http://www.opengis.net/kml/2.2">';

interface Case extends Contestant {
  cause: RegExp;
}

function repeating(name: string, start: string | Uint8Array, block: () => Uint8Array, blocks: number): string {
  return made(name, (partial) => {
    const bytes = block();
    fs.writeFileSync(partial, start);
    for (let count = 0; count < blocks; count++) fs.appendFileSync(partial, bytes);
  });
}

function holding(name: string, text: () => string): string {
  return made(name, (partial) => fs.writeFileSync(partial, text()));
}

function zerosIn(name: string, bytes: number, ...start: string[]): string {
  return made(name, (partial) => runOnce(python(name, "write_zeros.py", partial, bytes, ...start)));
}

function wideTable(): string {
  const numbers = indexes(100_000);
  return `lon,lat,time,${numbers.slice(3).map((number) => `column${number}`)}\n${numbers}\n`;
}

function nestedJson(): string {
  return `[{"lon":-74,"lat":40.7,"time":"2015-01-01","more":${"[".repeat(DEPTH)}${"]".repeat(DEPTH)}}]`;
}

function nestedKml(): string {
  return `<?xml version="1.0"?>${KML}${"<Folder>".repeat(DEPTH)}${"</Folder>".repeat(DEPTH)}</kml>`;
}

/** Each entity is ten of the one before, and the only placemark's time is the last. */
function entityBomb(): string {
  const entities = indexes(10).map((level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`);
  const placemark = "<TimeStamp><when>&e10;</when></TimeStamp><Point><coordinates>-74,40.7</coordinates></Point>";
  const doctype = `<!DOCTYPE kml [<!ENTITY e0 "0">${entities.join("")}]>`;
  return `<?xml version="1.0"?>${doctype}${KML}<Placemark>${placemark}</Placemark></kml>`;
}

const NOT_TEXT = /zero|binary|not text|8 MiB/;

function textCases(): Case[] {
  const good = trips(1000);
  const longLine = repeating("long-line.csv", fs.readFileSync(good), () => Buffer.alloc(BLOCK_BYTES, "x"), 100);
  const zeros = repeating("zeros.csv.gz", "", () => gzipSync(Buffer.alloc(BLOCK_BYTES)), 1000);
  const nested = repeating("nested.geojson", '{"coordinates":', () => Buffer.alloc(BLOCK_BYTES, "["), 10);
  return [
    { ...gistar("a 1 GB line after 1,000 good rows", "hotspots", longLine), cause: /8 MiB/ },
    { ...gistar("a header of 100,000 columns", "hotspots", holding("wide.csv", wideTable)), cause: /10,000/ },
    { ...gistar("a gzip of 10 GB of zeros", "hotspots", zeros), cause: NOT_TEXT },
    { ...gistar("GeoJSON nested 100 million deep", "zones", good, "--zones", nested), cause: /nested/ },
  ];
}

/** No file is named with a word of its cause, since the message quotes the name. */
function formatCases(): Case[] {
  const layer = tripsInLayer(1000, ".gpkg");
  const cases: [label: string, file: string, cause: RegExp][] = [
    ["a zip of 10 GB of zeros", zerosIn("endless.zip", 10e9), NOT_TEXT],
    ["a zstd of 10 GB of zeros", zerosIn("endless.csv.zst", 10e9), NOT_TEXT],
    ["a zstd of a GeoPackage that runs on for 10 GB", zerosIn("endless.gpkg.zst", 10e9, layer), /unpacks to|512 MiB/],
    ["JSON nested 100,000 deep", holding("brackets.json", nestedJson), /nest|deep/],
    ["KML nested 100,000 deep", holding("folders.kml", nestedKml), /nest|deep/],
    ["KML whose entities expand to 10 GB", holding("bomb.kml", entityBomb), /entit|DOCTYPE|&e10;/i],
  ];
  return cases.map(([label, file, cause]) => ({ ...gistar(label, "hotspots", file), cause }));
}

export const refusals: Section = {
  name: "refusals",
  title: "Input beyond the limits",
  run() {
    const cases = [
      ...textCases().map((each) => ({ ...each, within: { seconds: 2, bytes: 512e6 } })),
      ...formatCases().map((each) => ({ ...each, within: { seconds: 5, bytes: 1e9 } })),
    ];
    const runs = race(cases.map((each) => ({ ...each, exit: 2 })));
    for (const [index, { label, stderr }] of runs.entries()) {
      if (!cases[index].cause.test(stderr)) throw new Error(`${label} was refused for another cause: ${stderr}`);
    }
    return {
      text: ["Each ends with exit code 2 and a message that names the cause.", runsTable("input", runs)],
      targets: runs.map(({ label, wall, peak }, index) => {
        const { within } = cases[index];
        return {
          work: label,
          goal: `refused within ${within.seconds} s and ${grouped(within.bytes / 1e6)} MB`,
          measured: `${seconds(wall)}, ${mebibytes(peak)}`,
          met: wall <= within.seconds && peak <= within.bytes,
        };
      }),
    };
  },
};
