#!/usr/bin/env node
/**
 * What Node starts, for the command and for each of its threads. Compiling would be a third of a small run, so the build
 * leaves V8's bytecode beside the program. Under any other Node, the program is compiled as usual.
 */
import fs from "node:fs";
import { Script } from "node:vm";
import { assetPath } from "./assets.ts";

const filename = assetPath("program.js");

export const bytecodeFile: string = assetPath(`program-${process.version}-${process.platform}-${process.arch}.bin`);

export const script: Script = new Script(fs.readFileSync(filename, "utf8"), {
  filename,
  cachedData: fs.existsSync(bytecodeFile) ? fs.readFileSync(bytecodeFile) : undefined,
});

script.runInThisContext()(require, import.meta.url);
