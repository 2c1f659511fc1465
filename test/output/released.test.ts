/** What users keep must open in every later release. The fixtures are `--out` folders, less their reports. */
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { describeRun } from "../../lib/output/describe.ts";
import { formatResult } from "../../lib/output/format.ts";
import { copyResult } from "../../lib/output/publish.ts";
import { readStoredResult } from "../../lib/output/stored.ts";
import { fileStore } from "../../lib/store/files.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { joined } from "./made-up.ts";

const { folder: scratch } = scratchFolder();
const RESULTS = path.join(import.meta.dirname, "../fixtures/results-v1");

describe.each(["hotspots", "trends", "nearest"])("a result of %s in format version 1", (name) => {
  const folder = path.join(RESULTS, name);
  const stored = (file: string) => fs.readFileSync(path.join(folder, file), "utf8");

  test("prints as it was stored", async () => {
    const result = await readStoredResult(fileStore, folder);
    expect(await joined(formatResult(result, "csv"))).toBe(stored("result.csv"));
    expect(await joined(formatResult(result, "geojson"))).toBe(stored("result.geojson"));
    expect(JSON.parse(await joined(formatResult(result, "json"))).summary).toEqual(JSON.parse(stored("summary.json")));
    expect(describeRun(result.summary)).toContain("Read 120 rows from events.csv");
  });

  test("is copied whole, and gains the style that a new one has", async () => {
    const [from, copy, fresh] = ["from", "copy", "fresh"].map((each) => path.join(scratch, `${name}-${each}`));
    fs.cpSync(folder, from, { recursive: true });
    fs.writeFileSync(`${from}/report.html`, "<p>A report</p>");
    await copyResult(fileStore, { from, folder: copy });
    const [, ...args] = JSON.parse(stored("summary.json")).command.split(" ");
    await gistar([...args, "--out", fresh], { cwd: RESULTS });
    const read = (...parts: string[]) => fs.readFileSync(path.join(...parts), "utf8");
    for (const file of fs.readdirSync(from)) expect(read(copy, file)).toBe(read(from, file));
    expect(read(copy, "result.qml")).toBe(read(fresh, "result.qml"));
  });

  test("comes again from its command, with --inference normal", async () => {
    const [, ...args] = JSON.parse(stored("summary.json")).command.split(" ");
    const { stdout } = await gistar(name === "nearest" ? args : [...args, "--inference", "normal"], { cwd: RESULTS });
    expect(stdout).toBe(stored("result.csv"));
  });
});
