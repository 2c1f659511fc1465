/** The last release, for the benchmark and for the test of an upgrade. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const RELEASE = "4df46b4";

const ROOT = path.join(import.meta.dirname, "..");

/** The folder of its tree, which is built once, on this checkout's packages. Undefined in a checkout without that commit. */
export function builtRelease(): string | undefined {
  const folder = path.join(ROOT, ".cache", `release-${RELEASE}`);
  if (fs.existsSync(path.join(folder, "dist/licences.txt"))) return folder;
  let files: Buffer;
  try {
    files = execFileSync("git", ["archive", RELEASE], { cwd: ROOT, maxBuffer: 2 ** 28, stdio: "pipe" });
  } catch {
    return undefined;
  }
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  execFileSync("tar", ["-x"], { cwd: folder, input: files });
  fs.symlinkSync(path.join(ROOT, "node_modules"), path.join(folder, "node_modules"));
  execFileSync("npm", ["run", "--silent", "build"], { cwd: folder });
  return folder;
}
