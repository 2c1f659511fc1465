/** Saves the bytecode that `lib/launch.ts` starts from. V8 compiles a function when it is first called, so this runs a job. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { THREAD_V8_FLAGS, USUAL_V8_FLAGS } from "../lib/util/v8-flags.ts";

const TRIPS = "dist/rehearsal.csv";

function runAndSave(role: string): string {
  const setFlags = `require("node:v8").setFlagsFromString("${role === "thread" ? THREAD_V8_FLAGS : USUAL_V8_FLAGS}");`;
  return `
  ${setFlags}
  const { script, bytecodeFile } = require("./dist/cli.cjs");
  process.on("exit", () => {
    ${setFlags}
    require("node:fs").writeFileSync(bytecodeFile("${role}"), script.createCachedData());
  });`;
}

/** The program and the kernel must be built first. */
export function buildBytecode(): void {
  const node = (...args: string[]): unknown => execFileSync(process.execPath, args, { stdio: "pipe" });
  try {
    node("dist/cli.cjs", "sample", TRIPS, "--rows", "2000");
    for (const role of ["thread", "command"]) {
      node("--eval", runAndSave(role), "gistar", "hotspots", TRIPS, "--bbox", "nyc");
    }
  } finally {
    fs.rmSync(TRIPS, { force: true });
  }
}
