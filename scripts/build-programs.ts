/**
 * Bundles the command, its threads, the library and the construct. Loading code is most of a small run, so each is one
 * file, and those that Node starts are CommonJS, which spares it the ES module loader.
 */
import fs from "node:fs";
import { type BuildOptions, build, type Metafile, type Plugin } from "esbuild";
import { joinChunks } from "./join-chunks.ts";

/** Large packages that few runs need. Each group is a file of its own, which is read on first use. */
const ON_DEMAND: Record<string, RegExp> = {
  aws: /^@aws-sdk\//,
  parquet: /^hyparquet\//,
  h3: /^h3-js$/,
  proj4: /^proj4$/,
  xml: /^saxen$/,
  sqlite: /^sql\.js$/,
  arrow: /^@uwdata\/flechette$/,
  clipper: /^(clipper2|polyclip)-ts$/,
  topojson: /^topojson-client$/,
  files: /^(picomatch|tinyglobby|yauzl)$/,
};

export const FOR_NODE = {
  bundle: true,
  platform: "node",
  target: "node20",
  // The AWS SDK's ES modules can be shaken, and its CommonJS cannot.
  mainFields: ["module", "main"],
  metafile: true,
  // The maps name files and lines. The text of the sources would double the package.
  sourcemap: true,
  sourcesContent: false,
  logLevel: "warning",
} satisfies BuildOptions;

export const AS_ES_MODULE = {
  format: "esm",
  banner: { js: 'import { createRequire as require_ } from "node:module"; const require = require_(import.meta.url);' },
} satisfies BuildOptions;

const AS_COMMON_JS = {
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "importMetaUrl" },
  banner: { js: '"use strict"; const importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
} satisfies BuildOptions;

/** Commander loads `child_process`, and with it the network modules, for subcommands of a kind that gistar has none of. */
const LATE_SPAWN: Plugin = {
  name: "late-spawn",
  setup(hooks) {
    hooks.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "late" } : undefined,
    );
    hooks.onLoad({ filter: /./, namespace: "late" }, ({ path }) => ({
      contents: `exports.spawn = (...args) => require("${path}").spawn(...args);`,
    }));
  },
};

export async function buildPrograms(): Promise<Metafile[]> {
  const wanted = new Map<string, Set<string>>(Object.keys(ON_DEMAND).map((group) => [group, new Set()]));
  const own = {
    ...FOR_NODE,
    outdir: "dist",
    plugins: [onDemand(wanted), LATE_SPAWN],
    external: ["aws-cdk-lib", "constructs"],
  };
  const programs = await Promise.all([
    build({
      ...own,
      ...AS_COMMON_JS,
      entryPoints: { cli: "lib/launch.ts", decoder: "lib/input/codecs/decoders/worker.ts" },
    }),
    buildCommand(own),
    build({ ...own, ...AS_ES_MODULE, entryPoints: { index: "lib/index.ts", cdk: "cdk/index.ts" } }),
  ]);
  fs.copyFileSync("node_modules/sql.js/dist/sql-wasm.wasm", "dist/sqlite.wasm");
  fs.chmodSync("dist/cli.cjs", 0o755);
  const groups = [...wanted].map(([group, modules]) => {
    const contents = [...modules].sort().map((name) => `exports["${name}"] = () => require("${name}");`);
    const stdin = { contents: contents.join("\n"), resolveDir: "." };
    return build({ ...FOR_NODE, ...AS_COMMON_JS, stdin, minifyWhitespace: true, outfile: `dist/${group}.cjs` });
  });
  return [...programs, ...(await Promise.all(groups))].map(({ metafile }) => metafile);
}

/** `program.js` is an expression, which `lib/launch.ts` calls. */
async function buildCommand(options: BuildOptions): Promise<{ metafile: Metafile }> {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: ["lib/program.ts"],
    format: "esm",
    splitting: true,
    define: AS_COMMON_JS.define,
    metafile: true,
    sourcemap: "external",
    write: false,
  });
  const { code, map } = await joinChunks(outputFiles, "program.js");
  fs.writeFileSync("dist/program.js", inAscii(code));
  fs.writeFileSync("dist/program.js.map", map);
  return { metafile };
}

/** A program that is all ASCII loads faster. esbuild escapes strings, but leaves the letters in patterns. */
function inAscii(code: string): string {
  return code.replace(/[\u0080-\uffff]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Turns each import of such a package into a look-up in its group's file, and notes what that file must hold. */
function onDemand(wanted: Map<string, Set<string>>): Plugin {
  return {
    name: "on-demand",
    setup(hooks) {
      for (const [group, filter] of Object.entries(ON_DEMAND)) {
        hooks.onResolve({ filter }, ({ path }) => ({ path, namespace: group }));
        hooks.onResolve({ filter: /^\.\//, namespace: group }, ({ path }) => ({ path, external: true }));
        hooks.onLoad({ filter, namespace: group }, ({ path }) => {
          wanted.get(group)?.add(path);
          // All of proj4 is its default export.
          return {
            contents: `module.exports = require("./${group}.cjs")["${path}"]()${path === "proj4" ? ".default" : ""};`,
          };
        });
      }
    },
  };
}
