import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { MANUAL } from "../../lib/cli/manual.ts";
import { progressLine } from "../../lib/cli/progress.ts";
import { parseCsv } from "../support/csv.ts";
import { gistar, scratchFolder } from "../support/run.ts";

const { folder, write } = scratchFolder();
const trips = path.join(folder, "trips.csv");
beforeAll(() => gistar(["sample", trips, "--rows", "3000"]));

test("rows go to standard output as CSV, and the summary to standard error", async () => {
  const { code, stdout, stderr } = await gistar(["hotspots", trips, "--bbox", "nyc"]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^rank,x,y,t,lon,lat,time,value,z,p,confidence\n1,/);
  expect(parseCsv(stdout)).toHaveLength(50);
  expect(stderr).toMatch(/^Read 3,000 rows .*pickup_longitude.*71,176 cells.*\n$/);
});

test("the summary's command repeats the run", async () => {
  const flags = ["--bbox", "-74.1,40.6,-73.8,40.9", "--step=6h", "--cold", "--top", "3", "--event", "dropoff"];
  const first = JSON.parse((await gistar(["hotspots", trips, ...flags, "--format", "json"])).stdout);
  const again = JSON.parse((await gistar([...first.summary.command.split(" ").slice(1), "--format", "json"])).stdout);
  expect(first.rows).toHaveLength(3);
  expect(again.rows).toEqual(first.rows);
});

test("a negative number is a value, with a space or an equals sign", async () => {
  const spaced = await gistar(["nearest", trips, "--point", "-73.9,40.7", "-k", "2"]);
  expect(parseCsv(spaced.stdout)).toHaveLength(2);
  expect((await gistar(["nearest", "--point=-73.9,40.7", "-k2", trips])).stdout).toBe(spaced.stdout);
});

test("standard input gives what the file gives", async () => {
  const piped = await gistar(["hotspots", "-"], { input: (await gistar(["sample", "-", "--rows", "3000"])).stdout });
  expect(piped.code).toBe(0);
  expect(piped.stdout).toBe((await gistar(["hotspots", trips])).stdout);
});

test("--out writes the files, and --open hands the report to the browser", async () => {
  const [out, opened] = [path.join(folder, "found"), path.join(folder, "opened")];
  const browser = write("browser", `#!/bin/sh\necho "$1" > '${opened}'\n`);
  fs.chmodSync(browser, 0o755);
  const { stdout } = await gistar(["hotspots", trips, "--out", out, "--open"], { env: { BROWSER: browser } });
  expect(fs.readdirSync(out).sort()).toEqual([
    "report.html",
    "result.csv",
    "result.geojson",
    "result.qml",
    "summary.json",
  ]);
  expect(fs.readFileSync(path.join(out, "result.csv"), "utf8")).toBe(stdout);
  await vi.waitFor(() => expect(fs.readFileSync(opened, "utf8")).toBe(`file://${out}/report.html\n`), 20_000);
});

test.each([
  [["hotspots", "absent.csv"], /absent\.csv/],
  [["hotspots", write("empty.csv", "")], /empty/],
  [["hotspots", write("words.csv", "name,colour\nfig,purple\nlime,green\n")], /--lon/],
  [["hotspots"], /Missing required argument 'input'.*gistar hotspots --help/],
  [["hotspot", trips], /Unknown command.*Did you mean hotspots/],
  [["hotspots", trips, "--bbx", "nyc"], /Unknown option '--bbx'.*Did you mean --bbox/],
  [["hotspots", trips, "--bbox", "-73,40,-74,41"], /--bbox cannot be.*west no more than east/],
  [["hotspots", trips, "--bbox", "1,1,2,2"], /No event lies in --bbox/],
  [["hotspots", trips, "--cell", "0"], /--cell cannot be "0".*such as 0\.01/],
  [["hotspots", trips, "--step", "1"], /--step cannot be "1".*unit/],
  [["hotspots", trips, "--start", "2015-02-30"], /--start cannot be/],
  [["hotspots", trips, "--start", "2015-01-09", "--end", "2015-01-02"], /is after --end/],
  [["hotspots", trips, "--timezone", "Mars/Olympus"], /IANA/],
  [["hotspots", trips, "--format", "xml"], /table, csv, json, geojson/],
  [["hotspots", trips, "--stack", "Other"], /Add --cloud/],
  [["hotspots", trips, "--out", trips], /trips\.csv/],
  [["distance", trips, "--point", "1,1"], /distance needs --within/],
  [["sample", "x.csv", "--rows", "many"], /--rows cannot be "many"/],
  [["runs", "--stop"], /--stop/],
])("a wrong call exits with 2, the cause and the remedy (%#)", async (args, message) => {
  const { code, stdout, stderr } = await gistar(args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test.each(Object.keys(MANUAL))("%s --help shows examples", async (command) => {
  const { code, stdout } = await gistar([command, "--help"]);
  expect([code, stdout]).toEqual([0, expect.stringContaining(`Examples:\n  gistar ${command}`)]);
});

describe("inspect", () => {
  test("shows the columns and why, some rows, the plan and an estimate", async () => {
    const { stdout } = await gistar(["inspect", trips, "--event", "dropoff"]);
    expect(stdout).toMatch(/longitude +dropoff_longitude +10 +\w/);
    expect(stdout).toMatch(/-7\d\.\d+ +40\.\d+ +2015-01-\d\dT/);
    expect(stdout).toMatch(/Plan: .* 1 mapper.*\nWith --cloud: .*\$0\.\d+.*estimate/);
  });

  test.each([
    ["zone ids", "pickup_datetime,PULocationID\n2021-01-01 00:15:56,43\n", { zone: 43 }, "--zones"],
    ["no time", "-88.3,32.3\n-88.1,32.4\n", { lon: -88.3, lat: 32.3 }, "--time"],
  ])("shows a file with %s, and what hotspots would need", async (name, text, row, flag) => {
    const { inputs, obstacle } = JSON.parse((await gistar(["inspect", write(name, text), "--format", "json"])).stdout);
    expect(inputs[0].rows[0]).toMatchObject(row);
    expect(obstacle).toContain(flag);
  });
});

test("the progress bar shows the rate and the time left", () => {
  expect(progressLine({ stage: "map", tasksDone: 7, tasks: 32, bytesDone: 5e8, bytes: 2e9 }, 0.5)).toBe(
    "Scanning  ██████░░░░░░░░░░░░░░░░░░  25%  1.0 GB/s  1.50 s left  7/32 tasks",
  );
});
