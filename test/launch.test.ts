import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { THREAD_V8_FLAGS } from "../lib/util/v8-flags.ts";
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

test.for([
  ["command", ""],
  ["thread", THREAD_V8_FLAGS],
])("V8 takes the bytecode that was built for a %s", ([role, flags], { skip }) => {
  const file = path.join(path.dirname(CLI), `${role}-${process.version}-${process.platform}-${process.arch}.bin`);
  skip(!fs.existsSync(file), "Another Node made the build.");
  const script = `v8.setFlagsFromString(${JSON.stringify(flags)});
    const [code, cachedData] = process.argv.slice(1).map((name) => fs.readFileSync(name));
    new vm.Script(code.toString(), { cachedData }).cachedDataRejected`;
  const program = path.join(path.dirname(CLI), "program.js");
  expect(execFileSync(process.execPath, ["--print", script, program, file], { encoding: "utf8" })).toBe("false\n");
});
