/** Builds everything in `dist/`: the kernel, the report's page, the command and library, the functions, the types, and what they hold of other packages. */

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { promisify } from "node:util";
import { assetPath, BUILD_ASSET, DATUMS_ASSET, EPSG_ASSET } from "../lib/assets.ts";
import { billOfMaterials } from "./bill-of-materials.ts";
import { buildBytecode } from "./build-bytecode.ts";
import { buildDecoders, DECODER_FILES } from "./build-decoders.ts";
import { buildEpsg, EPSG_INDEX } from "./build-epsg.ts";
import { buildFunctions } from "./build-functions.ts";
import { buildKernel } from "./build-kernel.ts";
import { buildLand, COUNTRIES, WATERS } from "./build-land.ts";
import { buildPage } from "./build-page.ts";
import { buildPrograms } from "./build-programs.ts";
import { buildTowns, CITIES, LATER_CITIES } from "./build-towns.ts";
import { bundledIn } from "./bundled.ts";
import { licencesOf } from "./licences.ts";

async function buildTypes(): Promise<void> {
  const tsc = path.join(path.dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  await promisify(execFile)(process.execPath, [tsc, "-p", "tsconfig.types.json"]);
}

/** Of all that reads and counts a row. */
function hashOfProgram(): string {
  const hash = createHash("sha256");
  const files = fs.readdirSync("dist").filter((name) => /\.(c?js|wasm)$/.test(name) && name !== "cdk.js");
  for (const name of files.sort()) hash.update(fs.readFileSync(`dist/${name}`));
  for (const name of [EPSG_ASSET, DATUMS_ASSET]) hash.update(fs.readFileSync(assetPath(name)));
  return hash.digest("hex");
}

process.chdir(path.join(import.meta.dirname, ".."));
fs.rmSync("dist", { recursive: true, force: true });
fs.mkdirSync("dist/functions", { recursive: true });
const [programs, page] = await Promise.all([buildPrograms(), buildPage(), buildKernel(), buildTypes()]);
buildDecoders();
buildEpsg();
buildTowns();
buildLand();
buildBytecode();
fs.writeFileSync(assetPath(BUILD_ASSET), hashOfProgram());
const bundled = bundledIn(
  [...programs, ...page, await buildFunctions()],
  [...Object.values(DECODER_FILES), EPSG_INDEX, CITIES, LATER_CITIES, COUNTRIES, ...Object.values(WATERS)],
);
fs.writeFileSync("dist/licences.txt", licencesOf(bundled));
fs.writeFileSync("dist/sbom.cdx.json", billOfMaterials(bundled));
