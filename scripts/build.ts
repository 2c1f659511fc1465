/** Builds everything in `dist/`: the kernel, the report's page, the command and library, the functions and the types. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { build } from "esbuild";
import { buildFunctions } from "./build-functions.ts";
import { buildKernel } from "./build-kernel.ts";
import { buildPage } from "./build-page.ts";

process.chdir(path.join(import.meta.dirname, ".."));

/** Small dependencies are bundled, since resolving them would be most of a short run's time. */
async function buildLibrary(): Promise<void> {
  await build({
    entryPoints: { cli: "lib/cli/main.ts", index: "lib/index.ts", worker: "lib/run/worker.ts", cdk: "cdk/index.ts" },
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    external: ["@aws-sdk/*", "aws-cdk-lib", "constructs"],
    banner: {
      js: 'import { createRequire as require_ } from "node:module"; const require = require_(import.meta.url);',
    },
    logLevel: "warning",
  });
  fs.chmodSync("dist/cli.js", 0o755);
}

function buildTypes(): void {
  const tsc = path.join(path.dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", "tsconfig.types.json"], { stdio: ["ignore", 2, 2] });
}

fs.rmSync("dist", { recursive: true, force: true });
fs.mkdirSync("dist");
await Promise.all([buildKernel(), buildPage(), buildLibrary()]);
await buildFunctions();
buildTypes();
