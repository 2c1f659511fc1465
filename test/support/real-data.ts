import fs from "node:fs";
import path from "node:path";
import { describe } from "vitest";

const folder = process.env.GISTAR_REAL_DATA;

/** A suite that reads public data sets, skipped unless GISTAR_REAL_DATA names their folder. */
export const describeWithRealData = describe.skipIf(!folder);

export function realFile(name: string) {
  if (!folder) return name;
  const file = path.resolve(folder, name);
  if (!fs.existsSync(file)) throw new Error(`GISTAR_REAL_DATA has no ${name}.`);
  return file;
}
