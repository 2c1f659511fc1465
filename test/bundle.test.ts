/** What `dist/` tells an auditor, and whoever has a stack trace. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { inSources } from "../lib/util/stack.ts";
import manifest from "../package.json" with { type: "json" };
import lock from "../package-lock.json" with { type: "json" };
import { CLI, gistar, scratchFolder } from "./support/run.ts";
import { sampleText } from "./support/sample.ts";

const { folder, write } = scratchFolder();
const DIST = path.dirname(CLI);
const ROOT = path.dirname(DIST);
const textOf = (...parts: string[]) => fs.readFileSync(path.join(...parts), "utf8");
const below = (root: string, pattern: RegExp) =>
  (fs.readdirSync(root, { recursive: true }) as string[]).filter((name) => pattern.test(name));

test("the bill of materials has each package that any bundle's map names, at its locked version", () => {
  const { bomFormat, components } = JSON.parse(textOf(DIST, "sbom.cdx.json"));
  const listed = components.map(({ name, version }) => `${name}@${version}`);
  const sources: string[] = below(DIST, /\.[cm]?js$/).flatMap(
    (name) => JSON.parse(textOf(DIST, `${name}.map`)).sources,
  );
  expect(sources.filter((source) => path.isAbsolute(source))).toEqual([]);
  const folders = new Set(
    sources.flatMap((source) => /node_modules\/(.*\/node_modules\/)?(@[^/]+\/)?[^/]+/.exec(source)?.[0] ?? []),
  );
  const named = [...folders, ...["leaflet", "zstddec", "world-atlas"].map((name) => `node_modules/${name}`)].map(
    (each) => `${each.split("node_modules/").at(-1)}@${lock.packages[each].version}`,
  );
  expect([bomFormat, named.length > 30, named.filter((each) => !listed.includes(each))]).toEqual([
    "CycloneDX",
    true,
    [],
  ]);
});

test("a package whose own files are reached into is pinned", () => {
  const code = ["lib", "scripts"].flatMap((root) =>
    below(path.join(ROOT, root), /\.[jt]s$/).map((name) => textOf(ROOT, root, name)),
  );
  const reached = code.flatMap((text) =>
    [...text.matchAll(/(?:from "|"node_modules\/)((?:@[\w-]+\/)?\w[\w.-]*)\/[^"]+\.\w+"/g)].map(([, name]) => name),
  );
  expect(reached).toContain("hyparquet");
  expect([...new Set(reached)].filter((name) => !/^\d/.test(manifest.devDependencies[name]))).toEqual([]);
});

/** The line of source that a trace's first frame of ours names. */
function firstLine(trace: string) {
  const [, file, line] = /(lib\/[\w/-]+\.ts):(\d+):\d+/.exec(trace) ?? [];
  return `${file}: ${textOf(ROOT, file).split("\n")[Number(line) - 1].trim()}`;
}

test("the command's stack trace names the source's file and line", async () => {
  const { stderr } = await gistar(["hotspots", path.join(folder, "absent.csv")], { env: { GISTAR_DEBUG: "1" } });
  expect(firstLine(stderr)).toMatch(/^lib\/input\/resolve.ts: .*There is no file/);
  expect(stderr).not.toContain("program.js");
});

test("so does the library's, by Node's flag or as a function's log has it", () => {
  const call = `import(${JSON.stringify(pathToFileURL(path.join(DIST, "index.js")))}).then(({ hotspots }) => hotspots("absent.csv")).catch((error) => console.log(error.stack))`;
  const traceWith = (...flags: string[]) =>
    execFileSync(process.execPath, [...flags, "-e", call], { encoding: "utf8" });
  for (const trace of [traceWith("--enable-source-maps"), inSources(traceWith())])
    expect(firstLine(trace)).toMatch(/There is no file/);
});

test("a run on a CSV loads no file of another format's", async () => {
  const spy = write(
    "spy.cjs",
    `const fs = require("node:fs"), read = fs.readFileSync, seen = [];
    fs.readFileSync = (file, ...rest) => (seen.push(String(file)), read(file, ...rest));
    process.on("exit", () => console.error(seen.join("\\n")));`,
  );
  const { stderr } = await gistar(["hotspots", write("trips.csv", await sampleText(2000))], {
    env: { NODE_OPTIONS: `--require ${spy}` },
  });
  const loaded = stderr
    .split("\n")
    .filter((file) => (file.startsWith(DIST) && !file.endsWith(".bin")) || /(towns|land)\.bin$/.test(file));
  expect(loaded.map((file) => path.basename(file)).sort()).toEqual([
    "cli.cjs",
    "kernel.wasm",
    "patch.wasm",
    "program.js",
  ]);
});
