/**
 * Installs and builds whatever is missing or out of date. It runs before anything is installed, so it is plain
 * JavaScript, and it prints only to standard error, since standard output is the command's.
 */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const SOURCES = ["lib", "cdk", "functions", "scripts", "package.json", "package-lock.json", "tsconfig.json"];

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @param {string[]} sources @returns {string} */
function fingerprint(sources) {
  const hash = createHash("sha256");
  for (const source of sources) {
    if (!fs.existsSync(source)) continue;
    const inside = fs.statSync(source).isDirectory() && fs.readdirSync(source).sort();
    hash.update(source).update(inside ? fingerprint(inside.map((name) => path.join(source, name))) : fs.readFileSync(source));
  }
  return hash.digest("hex");
}

/** @param {{ doing: string, sources: string[], stamp: string, command: string }} step @returns {void} */
function ensure({ doing, sources, stamp, command }) {
  const wanted = fingerprint(sources);
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === wanted) return;
  console.error(`${doing}…`);
  if (spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] }).status !== 0) {
    console.error(`"${command}" failed. Mend what it says above, then try again.`);
    process.exit(1);
  }
  fs.mkdirSync(path.dirname(stamp), { recursive: true });
  fs.writeFileSync(stamp, wanted);
}

if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error(`gistar needs Node.js 20 or later, and this is ${process.version}.`);
  process.exit(1);
}
ensure({
  doing: "Installing the dependencies",
  sources: ["package-lock.json"],
  stamp: "node_modules/.gistar-installed",
  command: "npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error",
});
ensure({ doing: "Building", sources: SOURCES, stamp: ".cache/built", command: "npm run --silent build" });
