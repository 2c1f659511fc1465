/** Bundles the Lambda handlers, AWS SDK and all, into `dist/functions/`, which the construct deploys as it is. */
import fs from "node:fs";
import { build, type Metafile } from "esbuild";
import { BUILD_ASSET, DECODER_ASSET } from "../lib/assets.ts";
import { AS_ES_MODULE, FOR_NODE } from "./build-programs.ts";

const FOLDER = "dist/functions";

/** The files that `assetPath` looks for beside a bundle must be built first. */
export async function buildFunctions(): Promise<Metafile> {
  const { metafile } = await build({
    ...FOR_NODE,
    ...AS_ES_MODULE,
    entryPoints: ["functions/*.ts"],
    outdir: FOLDER,
    outExtension: { ".js": ".mjs" },
    // A cold start then loads only its own handler and the one analysis that it runs.
    splitting: true,
    // An ES module lacks these. sql.js reads them to find its WebAssembly, which it is given anyway.
    define: { __dirname: '"."', __filename: '"."' },
  });
  for (const name of fs.readdirSync("dist")) {
    if (/\.(wasm|html)$/.test(name) || [DECODER_ASSET, `${DECODER_ASSET}.map`, BUILD_ASSET].includes(name))
      fs.copyFileSync(`dist/${name}`, `${FOLDER}/${name}`);
  }
  return metafile;
}
