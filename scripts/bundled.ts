/** The packages of which `dist/` holds a part, where `npm audit` cannot see them. */
import fs from "node:fs";
import type { Metafile } from "esbuild";

export interface Bundled {
  folder: string;
  name: string;
  version: string;
  /** As the package declares it. */
  license: string;
  /** Of its tarball, as the lock file has it. */
  integrity: string;
}

/** Those that the bundles were made from, or whose `data` files are used. */
export function bundledIn(bundles: Metafile[], data: string[]): Bundled[] {
  const { packages } = JSON.parse(fs.readFileSync("package-lock.json", "utf8"));
  const files = [...bundles.flatMap(({ inputs }) => Object.keys(inputs)), ...data];
  const folders = new Set(
    files.flatMap((file) => /node_modules\/(.*\/node_modules\/)?(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8"));
    return { folder, name, version, license, integrity: packages[folder].integrity };
  });
}
