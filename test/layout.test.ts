import fs from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";

const LIB = path.join(import.meta.dirname, "../lib");
const read = (file: string) => fs.readFileSync(path.join(LIB, file), "utf8");
const files = globSync("**/*.ts", { cwd: LIB, ignore: ["**/assembly/**"] });

/** Imports of types count too, and so do those that are made on demand. */
const imports = files.flatMap((file) =>
  [...read(file).matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)].map(([, to]) => [
    file,
    path.posix.join(path.posix.dirname(file), to),
  ]),
);

function cyclesIn(edges: string[][]) {
  const cycles: string[] = [];
  const done = new Set<string>();
  function visit(node: string, trail: string[]) {
    if (trail.includes(node)) cycles.push([...trail.slice(trail.indexOf(node)), node].join(" → "));
    else if (!done.has(node)) {
      for (const next of new Set(edges.filter(([from, to]) => from === node && to !== node).map(([, to]) => to))) {
        visit(next, [...trail, node]);
      }
      done.add(node);
    }
  }
  for (const [from] of edges) visit(from, []);
  return cycles;
}

test("no file imports itself by way of others", () => {
  expect(imports.length).toBeGreaterThan(files.length);
  expect(cyclesIn(imports)).toEqual([]);
});

test("no folder does", () => {
  expect(cyclesIn(imports.map((edge) => edge.map((file) => file.split("/")[0])))).toEqual([]);
});

test("no module exports a variable, since the command's chunks would each keep a copy", () => {
  expect(files.filter((file) => /^export (?:let|var) /m.test(read(file)))).toEqual([]);
});

test("the formats and the report know no analysis by name", () => {
  const named = /\.analysis\b|\{ analysis\b|AnalysisName|"(?:anomalies|compare|hotspots|trends|nearest|\w+-join)"/;
  expect(files.filter((file) => file.startsWith("output/") && named.test(read(file)))).toEqual([]);
});
