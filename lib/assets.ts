import { fileURLToPath } from "node:url";

/** Path of a file that the build puts in `dist/`. Every bundle lies beside them; this module's source does not. */
export function assetPath(name: string): string {
  const folder = import.meta.url.endsWith(".ts") ? "../dist/" : "./";
  return fileURLToPath(new URL(folder + name, import.meta.url));
}

/** Makes `cli.cjs` a thread of the pool. No command line can hold it. */
export const THREAD_ARGUMENT = "\0thread";
