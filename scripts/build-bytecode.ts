/** Saves the bytecode that `lib/launch.ts` starts from. V8 compiles a function when it is first called, so this runs a job. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";

const TRIPS = "dist/rehearsal.csv";

const RUN_AND_SAVE = `
  const { script, bytecodeFile } = require("./dist/cli.cjs");
  process.on("exit", () => require("node:fs").writeFileSync(bytecodeFile, script.createCachedData()));`;

/** The program and the kernel must be built first. */
export function buildBytecode(): void {
  const node = (...args: string[]): unknown => execFileSync(process.execPath, args, { stdio: "pipe" });
  try {
    node("dist/cli.cjs", "sample", TRIPS, "--rows", "2000");
    node("--eval", RUN_AND_SAVE, "gistar", "hotspots", TRIPS, "--bbox", "nyc");
  } finally {
    fs.rmSync(TRIPS, { force: true });
  }
}
