/** Runs the examples of the README, the manual and `--help` on small stand-ins for the files that they name. */
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { DuckDBInstance } from "@duckdb/node-api";
import { beforeAll, describe, expect, test } from "vitest";
import { MANUAL } from "../lib/cli/manual.ts";
import { flagName } from "../lib/options/option.ts";
import { COMMANDS, describeSettings } from "../lib/settings/parse.ts";
import { zipOf } from "./input/detect/zip-writer.ts";
import { CLI, scratchFolder } from "./support/run.ts";
import { sampleText } from "./support/sample.ts";
import { writtenFile } from "./support/writers.ts";

const ROOT = path.join(import.meta.dirname, "..");
const PAGES = ["README.md", ...fs.readdirSync(path.join(ROOT, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);
const read = (page: string) => fs.readFileSync(path.join(ROOT, page), "utf8");
const blocks = (language: string) =>
  PAGES.flatMap((page) =>
    [...read(page).matchAll(new RegExp(`^\`\`\`(?:${language})\n(.*?)^\`\`\``, "gms"))].map(([, text]) => ({
      page,
      text,
    })),
  );

/** These need a deployed stack or a large file. The tests on LocalStack and the benchmark run their like. */
const ELSEWHERE = /--cloud|^gistar runs|s3:\/\/|--rows \d{7}/;

const { folder, write } = scratchFolder();
const env = { ...process.env, BROWSER: "true", PATH: `${folder}/bin${path.delimiter}${process.env.PATH}` };
const run = (file: string, ...args: string[]) =>
  promisify(execFile)(file, args, { cwd: folder, env, maxBuffer: 2 ** 26 });

beforeAll(async () => {
  fs.chmodSync(write("bin/gistar", `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n`), 0o755);
  fs.mkdirSync(path.join(folder, "node_modules"));
  fs.symlinkSync(ROOT, path.join(folder, "node_modules/gistar"));
  for (const name of ["aws-cdk-lib", "constructs"])
    fs.symlinkSync(path.join(ROOT, "node_modules", name), path.join(folder, "node_modules", name));

  const trips = await sampleText(2000);
  for (const name of ["trips.csv", "yellow_tripdata_2015-01.csv"]) write(name, trips);
  write("crimes.csv", trips.replace("store_and_fwd_flag", "offence").replaceAll(",N,", ",VEHICLE THEFT,"));
  for (const name of ["trips/first.csv.gz", "uber-raw-data-apr14.csv.gz"]) write(name, gzipSync(trips));
  write(
    "earthquakes.csv",
    "time,latitude,longitude,mag\n2025-05-01T10:00:00Z,35.1,139.2,4.5\n2025-05-09T11:00:00Z,-20.3,-70.4,5.1\n",
  );
  write("points.csv", "-93.5,33.1\n3,4\n");
  write("stations.csv", "name,lon,lat\nTimes Square,-73.987,40.755\n");
  write("rectangles.csv", "-74,40.7,-73.9,40.8\n");
  const features = [0, 1, 2, 3].map((index) => ({
    type: "Feature",
    properties: { LocationID: index + 1 },
    geometry: {
      type: "Polygon",
      coordinates: [[0, 1, 3, 2, 0].map((corner) => [-74 + (index + (corner & 1)) / 50, 40.7 + (corner >> 1) / 10])],
    },
  }));
  for (const name of ["taxi_zones.geojson", "city.geojson"])
    write(name, JSON.stringify({ type: "FeatureCollection", features }));
  write("taxi_zones.zip", zipOf({ "zones.geojson": JSON.stringify({ type: "FeatureCollection", features }) }));
  write("accidents.xlsx", fs.readFileSync(writtenFile("refused/two-sheets.xlsx")));
  write("city.gpkg", fs.readFileSync(writtenFile("events/three-layers.gpkg")));
  write("leeds_accidents.csv", fs.readFileSync(writtenFile("undeclared/epsg-27700.csv")));
  for (const type of ["shp", "dbf", "prj"])
    write(`collisions.${type}`, fs.readFileSync(writtenFile(`events/epsg-27700-shapefile/events.${type}`)));
  const green =
    "select timestamp '2021-01-01' + to_hours(i) lpep_pickup_datetime, 1 + i * i % 3 PULocationID from range(500) t(i)";
  const duckdb = await (await DuckDBInstance.create()).connect();
  await duckdb.run(`copy (${green}) to '${folder}/green_tripdata_2021-01.parquet'`);
});

describe("examples", () => {
  const inDocs = blocks("sh").flatMap(({ text }) =>
    text
      .replaceAll("\\\n", "")
      .split("\n")
      .filter((line) => /(^|\| )gistar /.test(line)),
  );
  const inHelp = Object.entries(MANUAL).flatMap(([name, { examples }]) =>
    examples.map((example) => `gistar ${name} ${example}`),
  );

  test.each([...inDocs, ...inHelp].filter((line) => !ELSEWHERE.test(line)))("%s", async (line) => {
    const { stdout, stderr } = await run("sh", "-ec", line);
    expect(stdout + stderr).toMatch(/^(Read|Wrote|Plan:) |"plan"/m);
  });

  test.each(blocks("js|ts"))("the program in $page (%#)", async ({ text }) => {
    // A line that ends in "// true" or "// false" says what it gives.
    const checked = text.replace(/^(.*); \/\/ (true|false)$/gm, "assert.equal($1, $2);");
    const file = write("example.mjs", `import assert from "node:assert/strict";\n${checked}\nconsole.log("the end");`);
    expect((await run(process.execPath, file)).stdout).toMatch(/the end\n$/);
  });
});

test("the manual has every flag", () => {
  const manual = PAGES.map(read).join("\n");
  const flags = COMMANDS.flatMap(describeSettings).map(({ name }) => (name.length === 1 ? `-${name}` : flagName(name)));
  expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
});

test.each(PAGES)("the links and the paths in %s lead somewhere", (page) => {
  const anchors = (text: string) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const links = [...read(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]+))?\)/g)].map(([, file, anchor]) => [
    file ? path.join(path.dirname(page), file) : page,
    anchor,
  ]);
  const paths = [...read(page).matchAll(/`((?:lib|cdk|functions|test|bench|scripts)\/[\w./-]*)`/g)].map(([, file]) => [
    file,
  ]);
  const broken = [...links, ...paths].filter(
    ([file, anchor]) => !fs.existsSync(path.join(ROOT, file)) || (anchor && !anchors(read(file)).includes(anchor)),
  );
  expect(broken).toEqual([]);
});
