#!/usr/bin/env node
/**
 * What Node starts, for the command and for each of its threads. Compiling would be a third of a small run, so the build
 * leaves V8's bytecode beside the program. Under any other Node, the program is compiled as usual.
 */
import fs from "node:fs";
import { Script } from "node:vm";
import { assetPath, THREAD_ARGUMENT } from "./assets.ts";

const filename = assetPath("program.js");

/** V8 takes only bytecode that was made under the same flags, and those of threads differ. */
export function bytecodeFile(role: "command" | "thread"): string {
  return assetPath(`${role}-${process.version}-${process.platform}-${process.arch}.bin`);
}

const bytecode = bytecodeFile(process.argv[2] === THREAD_ARGUMENT ? "thread" : "command");

/** The program is all ASCII, which is quicker to take as it is than to decode. */
export const script: Script = new Script(fs.readFileSync(filename).toString("latin1"), {
  filename,
  cachedData: fs.existsSync(bytecode) ? fs.readFileSync(bytecode) : undefined,
});

script.runInThisContext()(require, import.meta.url);
