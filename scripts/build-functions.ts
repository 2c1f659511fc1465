/** Bundles the Lambda handlers, AWS SDK and all, into `dist/functions/`, which the construct deploys as it is. */
import fs from "node:fs";
import { build } from "esbuild";

const FOLDER = "dist/functions";

/** The files that `assetPath` looks for beside a bundle must be built first. */
export async function buildFunctions(): Promise<void> {
  await build({
    entryPoints: ["functions/*.ts"],
    outdir: FOLDER,
    outExtension: { ".js": ".mjs" },
    bundle: true,
    // A cold start then loads only its own handler and the one analysis that it runs.
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // The SDK's ES modules can be shaken, and its CommonJS cannot.
    mainFields: ["module", "main"],
    banner: {
      js: 'import { createRequire as require_ } from "node:module"; const require = require_(import.meta.url);',
    },
    logLevel: "warning",
  });
  for (const name of fs.readdirSync("dist")) {
    if (/\.(wasm|html|gz)$/.test(name)) fs.copyFileSync(`dist/${name}`, `${FOLDER}/${name}`);
  }
}
