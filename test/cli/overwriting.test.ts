import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { hotspots } from "../../lib/index.ts";
import { CLI, gistar, scratchFolder } from "../support/run.ts";
import { sampleText } from "../support/sample.ts";

const { folder, write } = scratchFolder();
const TRIPS = await sampleText(300);
const ZONES = JSON.stringify({
  type: "Feature",
  geometry: { type: "Polygon", coordinates: [[0, 1, 3, 2, 0].map((n) => [-75 + 2 * (n & 1), 40 + (n >> 1)])] },
});

/** A working folder in which `out/` holds the user's own files under the names that a result takes. */
function workplace() {
  const name = path.basename(fs.mkdtempSync(path.join(folder, "work")));
  const cwd = path.join(folder, name);
  write(`${name}/trips.csv`, TRIPS);
  const kept = { "out/result.csv": TRIPS, "out/result.geojson": ZONES, "task0/part-00000.csv": "1,2\n" };
  for (const [file, content] of Object.entries(kept)) write(`${name}/${file}`, content);
  fs.symlinkSync("out/result.csv", path.join(cwd, "link.csv"));
  fs.symlinkSync("out", path.join(cwd, "alias"));
  function expectKept() {
    for (const [file, content] of Object.entries(kept)) {
      expect(fs.readFileSync(path.join(cwd, file), "utf8")).toBe(String(content));
    }
  }
  return { cwd, expectKept };
}

test.each([
  "hotspots out/result.csv --out out",
  "hotspots out --out ./out/",
  "hotspots out/*.csv --out out",
  "hotspots link.csv --out out",
  "hotspots out/result.csv --out alias",
  "zones trips.csv --zones out/result.geojson --out out",
  "distance-join trips.csv --with out/result.csv --within 1m --out out",
  "course task rangequery task0/part-00000.csv 0,0,5,5",
])("gistar %s is refused, and the input stays", async (line) => {
  const { cwd, expectKept } = workplace();
  const { code, stderr } = await gistar(line.split(" "), { cwd });
  expect(stderr).toMatch(/^gistar: The result would overwrite .*Write it to another folder\.\n$/);
  expect(code).toBe(2);
  expectKept();
});

test("so is a file that the shell opened as standard input, and a call of the library", async () => {
  const { cwd, expectKept } = workplace();
  const shell = ["-c", '"$0" "$1" hotspots - --out out < out/result.csv', process.execPath, CLI];
  expect(() => execFileSync("sh", shell, { cwd, stdio: "pipe" })).toThrow("would overwrite standard input");
  await expect(hotspots(`${cwd}/link.csv`, { out: `${cwd}/out` })).rejects.toThrow("would overwrite");
  expectKept();
});

test("a result may go beside the inputs, again and again, and is never read as events", async () => {
  const cwd = path.dirname(write("beside/trips.csv", TRIPS));
  const range = () => gistar(["range", ".", "--rect", "-75,40,-73,41", "--out", "."], { cwd });
  const [first, second] = [await range(), await range()];
  expect(first.stdout.split("\n").length).toBeGreaterThan(200);
  expect(second).toMatchObject({ code: 0, stdout: first.stdout, stderr: expect.stringContaining("earlier run") });
});
