import fs from "node:fs";
import path from "node:path";
import type { Metafile } from "esbuild";

/** The licences of the packages that the bundles hold parts of, or whose `data` files are used. Packages with the same text share an entry. */
export function licencesOf(bundles: Metafile[], data: string[]): string {
  const files = [...bundles.flatMap(({ inputs }) => Object.keys(inputs)), ...data];
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const holders = new Map<string, string[]>();
  for (const folder of [...folders].sort()) {
    const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
    const file = fs.readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    const text = file ? fs.readFileSync(path.join(folder, file), "utf8").trim() : `Licence: ${license}`;
    holders.set(text, [...(holders.get(text) ?? []), `${name} ${version}`]);
  }
  return [...holders].map(([text, names]) => `${names.join("\n")}\n\n${text}\n`).join(`\n${"-".repeat(80)}\n\n`);
}
