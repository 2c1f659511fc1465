/**
 * Joins the ES modules that esbuild splits a program into, as one function in which each is a function of its own. V8 then
 * loads nothing of a chunk that a run does not reach. In esbuild's own single file, every function of the program is
 * declared at the top, and is loaded by every run.
 */
import path from "node:path";
import { type OutputFile, transform } from "esbuild";

const IMPORT = /^import (?:(?:(\w+),? )?(\{[^}]*\} )?from )?"([^"]+)";$/gm;
const DYNAMIC_IMPORT = /\bimport\("([^"]+)"\)/g;
const EXPORT = /^export (?:(\{[^}]*\})|default (.*));$/m;

/** An expression: a function of `require` and `import.meta.url`, which runs the chunk named `entry`. `files` has each chunk's source map too. */
export async function joinChunks(files: OutputFile[], entry: string): Promise<{ code: string; map: string }> {
  const chunks = files.filter((file) => !file.path.endsWith(".map"));
  const names = chunks.map((chunk) => `./${path.basename(chunk.path)}`);
  const moduleOf = (name: string): string =>
    names.includes(name) ? `chunkAt(${names.indexOf(name)})` : `require("${name}")`;

  /** Every line of the chunk stays one line, so that its map still holds. */
  function asFunction({ text }: OutputFile): string {
    const body = text
      .replace(IMPORT, (_, whole: string | undefined, named: string | undefined, name: string) => {
        const bindings = [whole, named?.replaceAll(" as ", ": ")].filter(Boolean);
        return bindings.map((binding) => `const ${binding} = ${moduleOf(name)};`).join("") || `${moduleOf(name)};`;
      })
      .replace(DYNAMIC_IMPORT, (_, name: string) => `Promise.resolve().then(() => ${moduleOf(name)})`)
      .replace(EXPORT, (_, named?: string, commonJs?: string) =>
        named
          ? `return ${named.replace(/(\S+) as (\w+)/g, "$2: $1")};`
          : `return { ...${commonJs}, default: ${commonJs} };`,
      );
    return `() => {\n${body}\n}`;
  }

  let program = `(function (require, importMetaUrl) {"use strict"; const allChunks = [\n`;
  const sections = chunks.map((chunk) => {
    const offset = { line: program.split("\n").length, column: 0 };
    program += `${asFunction(chunk)},\n`;
    return { offset, map: JSON.parse(files.find(({ path }) => path === `${chunk.path}.map`)?.text ?? "") };
  });
  const map = Buffer.from(JSON.stringify({ version: 3, sections })).toString("base64");
  program += `];
    const loadedChunks = [];
    const chunkAt = (index) => (loadedChunks[index] ??= allChunks[index]() ?? {});
    ${moduleOf(`./${entry}`)};
  })
  //# sourceMappingURL=data:application/json;base64,${map}`;
  // This also fails on any import or export that is left.
  return transform(program, {
    minifyWhitespace: true,
    lineLimit: 160,
    target: "node20",
    sourcemap: true,
    sourcesContent: false,
  });
}
