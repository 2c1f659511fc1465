/** Builds everything in `dist/`: the kernel, the report's page, the command and library, the functions and the types. */

import { execFile } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { promisify } from "node:util";
import { buildBytecode } from "./build-bytecode.ts";
import { buildDecoders, DECODER_FILES } from "./build-decoders.ts";
import { buildEpsg, EPSG_INDEX } from "./build-epsg.ts";
import { buildFunctions } from "./build-functions.ts";
import { buildKernel } from "./build-kernel.ts";
import { buildLand, WATERS } from "./build-land.ts";
import { buildPage } from "./build-page.ts";
import { buildPrograms } from "./build-programs.ts";
import { buildTowns, CITIES, LATER_CITIES } from "./build-towns.ts";
import { licencesOf } from "./licences.ts";

async function buildTypes(): Promise<void> {
  const tsc = path.join(path.dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  await promisify(execFile)(process.execPath, [tsc, "-p", "tsconfig.types.json"]);
}

process.chdir(path.join(import.meta.dirname, ".."));
fs.rmSync("dist", { recursive: true, force: true });
fs.mkdirSync("dist/functions", { recursive: true });
const [programs] = await Promise.all([buildPrograms(), buildKernel(), buildPage(), buildTypes()]);
buildDecoders();
buildEpsg();
buildTowns();
buildLand();
buildBytecode();
fs.writeFileSync(
  "dist/licences.txt",
  licencesOf(
    [...programs, await buildFunctions()],
    [...Object.values(DECODER_FILES), EPSG_INDEX, CITIES, LATER_CITIES, ...Object.values(WATERS)],
  ),
);
