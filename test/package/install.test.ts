/** Installs gistar as a user would, outside the checkout. It needs the npm registry, so `npm test` leaves it out. */
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { scratchFolder } from "../support/run.ts";

const ROOT = path.join(import.meta.dirname, "../..");
const { folder, write } = scratchFolder();

/** Without what npm and Vitest add, which would lead back to the checkout. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|cache))|NODE_(PATH|ENV|OPTIONS)|INIT_CWD)/.test(name),
    ),
  ),
  PATH: process.env.PATH?.split(path.delimiter)
    .filter((entry) => !entry.includes("node_modules"))
    .join(path.delimiter),
};

async function tarball() {
  const { stdout } = await promisify(execFile)("npm", ["pack", "--pack-destination", folder], { cwd: ROOT, env });
  return path.join(folder, stdout.trim().split("\n").at(-1) ?? "");
}

const PROGRAM = `
import { hotspots, InputError, range, type Summary, trends } from "gistar";

const { rows, summary } = await hotspots("trips.csv", { bbox: "nyc", top: 3, onProgress: ({ bytesDone }) => bytesDone });
const best: [x: number, z: number, summary: Summary] = [rows[0].x, rows[0].z, summary];
console.log(best[0], best[1], new InputError("a", "b").remedy);

export async function neverRun(): Promise<unknown> {
  const name: string = (await trends("trips.csv", { zones: "zones.geojson" })).rows[0].name;
  const count: number = (await range("trips.csv", { rect: [0, 0, 1, 1], count: true })).rows[0].count;
  // @ts-expect-error: there is no such option
  await hotspots("trips.csv", { cells: 1 });
  // @ts-expect-error: a cell has no name
  return [name, count, rows[0].name];
}`;

const APP = `
import { App, Stack } from "aws-cdk-lib";
import { Gistar } from "gistar/cdk";

const app = new App({ outdir: "cdk.out" });
new Gistar(new Stack(app, "Mine"), "Hot", { concurrency: 10, defaultSettings: { analysis: "trends", step: "1w" } });
app.synth();`;

describe.each([
  ["a tarball", "packed", tarball],
  ["a git URL", "cloned", async () => `git+${pathToFileURL(ROOT)}`],
])("installed from %s", (_, name, source) => {
  const cwd = path.dirname(write(`${name}/package.json`, '{ "private": true, "type": "module" }'));
  const run = (file: string, ...args: string[]) => promisify(execFile)(file, args, { cwd, env });
  const install = (...packages: string[]) => run("npm", "install", "--no-audit", "--no-fund", ...packages);
  const gistar = (...args: string[]) => run(path.join(cwd, "node_modules/.bin/gistar"), ...args);
  const pinned = (...names: string[]) => names.map((each) => `${each}@${manifest.devDependencies[each]}`);

  async function compileAndRun(file: string, text: string, ...flags: string[]) {
    write(`${name}/${file}.ts`, text);
    await run("npx", "tsc", "--strict", "--module", "nodenext", "--target", "es2022", ...flags, `${file}.ts`).catch(
      (error) => expect.fail(error.stdout),
    );
    return run(process.execPath, `${file}.js`);
  }

  beforeAll(async () => {
    await install(await source());
    await gistar("sample", "trips.csv");
  });

  test("it brings neither the CDK nor the AWS SDK", () => {
    expect(fs.readdirSync(path.join(cwd, "node_modules")).filter((each) => /aws|constructs/.test(each))).toEqual([]);
  });

  test("the command runs on threads through the kernel, with no warning", async () => {
    const flags = ["--bbox", "nyc", "--workers", "2", "--format", "json", "--out", "found"];
    const { stdout, stderr } = await gistar("hotspots", "trips.csv", ...flags);
    const { summary, rows } = JSON.parse(stdout);
    expect(summary).toMatchObject({ rowsRead: 100_000, generalReaderRows: 0 });
    expect(summary.tasks.map).toBeGreaterThan(1);
    expect(rows).toHaveLength(50);
    expect(stderr).toMatch(/^Read 100,000 rows.*\nWrote .*\n$/);
  });

  async function expectEachKindOfRun(node: string) {
    const rowsOf = async (...args: string[]) => {
      const cli = path.join(cwd, "node_modules/gistar", manifest.bin.gistar);
      return JSON.parse((await run(node, cli, ...args, "--format", "json")).stdout);
    };
    const fixture = (file: string) => path.join(ROOT, "test/fixtures", file);
    const scan = await rowsOf("anomalies", "trips.csv", "--bbox", "nyc", "--cell", "0.02", "--replicates", "19");
    expect(scan.summary).toMatchObject({ rowsRead: 100_000, finding: expect.any(String) });
    const hexagons = await rowsOf("hotspots", "trips.csv", "--bbox", "nyc", "--cell", "h3:8", "--out", "hexagons");
    expect(Object.values(hexagons.rows[0])).toContainEqual(expect.stringMatching(/^882a1/));
    const shapes = await rowsOf("hotspots", fixture("writers/events/epsg-27700-shapefile/events.shp"));
    expect([shapes.summary.inputs[0].format, shapes.rows.length > 0]).toEqual(["shapefile", true]);
    expect((await rowsOf("hotspots", fixture("parquet/checksums.parquet"))).summary.rowsRead).toBe(150);
  }

  test("it runs anomalies, an H3 grid, a shapefile and Parquet", () => expectEachKindOfRun(process.execPath));

  test.runIf(name === "packed")("and does so on the oldest Node that it claims", async () => {
    const oldest = manifest.engines.node.replace(">=", "");
    const home = path.dirname(
      write("oldest/package.json", JSON.stringify({ private: true, allowScripts: { node: true } })),
    );
    await run("npm", "install", "--prefix", home, "--no-audit", "--no-fund", `node@${oldest}`);
    const node = path.join(home, "node_modules/node/bin/node");
    expect((await run(node, "--version")).stdout).toBe(`v${oldest}\n`);
    await expectEachKindOfRun(node);
  });

  test.runIf(name === "packed")("its tarball is under 15 MB, and as large as the manual says", () => {
    const { size } = fs.statSync(path.join(folder, `gistar-${manifest.version}.tgz`));
    const [, stated] =
      /tarball has ([\d.]+) MB/.exec(fs.readFileSync(path.join(ROOT, "docs/package.md"), "utf8")) ?? [];
    expect(size).toBeLessThan(15e6);
    expect(Math.abs(size / 1e6 - Number(stated))).toBeLessThan(0.5);
  });

  test("the library type-checks and gives the command's answer", async () => {
    await install(...pinned("typescript"));
    const [{ x, z }] = JSON.parse((await gistar("hotspots", "trips.csv", "--bbox=nyc", "--format=json")).stdout).rows;
    expect(await compileAndRun("program", PROGRAM)).toEqual({ stdout: `${x} ${z} b\n`, stderr: "" });
  });

  test("an app with the construct synthesizes", async () => {
    await install(...pinned("aws-cdk-lib", "constructs", "@types/node"));
    expect((await compileAndRun("app", APP, "--types", "node")).stderr).toBe("");
    const { Resources } = JSON.parse(fs.readFileSync(path.join(cwd, "cdk.out/Mine.template.json"), "utf8"));
    expect(Object.values(Resources).map(({ Type }) => Type)).toContain("AWS::StepFunctions::StateMachine");
    expect(fs.readdirSync(path.join(cwd, "cdk.out"), { recursive: true }).join()).toContain("kernel.wasm");
  });
});
