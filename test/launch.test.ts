import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import manifest from "../package.json" with { type: "json" };
import { CLI, scratchFolder } from "./support/run.ts";

const { write } = scratchFolder();

test.for([
  ["missing", undefined],
  ["not V8's", "noise"],
])("the command runs where its bytecode is %s", ([, bytecode]) => {
  const copy = (name: string) => write(name, fs.readFileSync(path.join(path.dirname(CLI), name)));
  copy("program.js");
  if (bytecode) write(`command-${process.version}-${process.platform}-${process.arch}.bin`, bytecode);
  const printed = execFileSync(process.execPath, [copy("cli.cjs"), "--version"], { encoding: "utf8" });
  expect(printed).toBe(`${manifest.version}\n`);
});
