/** Node applies source maps only if it is started with a flag, which slows every start. This applies them to one error. */
import fs from "node:fs";
import { SourceMap } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";

const FRAME = /(?<=\(|at (?:async )?)([^()\n]+\.[cm]?js):(\d+):(\d+)(?=\)?$)/gm;

/** A stack trace in which the bundles' lines are those of their sources. */
export function inSources(stack: string): string {
  const maps = new Map<string, SourceMap>();
  return stack.replace(FRAME, (frame, bundle: string, line: string, column: string) => {
    const file = `${bundle.startsWith("file:") ? fileURLToPath(bundle) : bundle}.map`;
    if (!fs.existsSync(file)) return frame;
    if (!maps.has(file)) maps.set(file, new SourceMap(JSON.parse(fs.readFileSync(file, "utf8"))));
    const found = maps.get(file)?.findEntry(Number(line) - 1, Number(column) - 1);
    if (!found || !("originalSource" in found)) return frame;
    const source = path.posix.normalize(found.originalSource).replace(/^(\.\.\/)+/, "");
    return `${source}:${found.originalLine + 1}:${found.originalColumn + 1}`;
  });
}
