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
const STAMP = "dist/.built";

/** @param {string} file @returns {string | undefined} */
function textOf(file) {
  return fs.existsSync(file) ? fs.readFileSync(file, "utf8") : undefined;
}

/** @returns {boolean} whether every package that the lock file requires is there, at its version */
function isInstalled() {
  const { packages } = JSON.parse(fs.readFileSync("package-lock.json", "utf8"));
  return Object.entries(packages).every(
    ([folder, { version, optional }]) =>
      folder === "" || optional || JSON.parse(textOf(`${folder}/package.json`) ?? "{}").version === version,
  );
}

/** @param {string[]} sources @returns {string} */
function fingerprint(sources) {
  const hash = createHash("sha256");
  for (const source of sources.filter((each) => fs.existsSync(each))) {
    const names = fs.statSync(source).isDirectory() && fs.readdirSync(source).sort();
    hash.update(source);
    hash.update(names ? fingerprint(names.map((name) => path.join(source, name))) : fs.readFileSync(source));
  }
  return hash.digest("hex");
}

/** @param {string} doing @param {string} command @returns {void} */
function run(doing, command) {
  console.error(`${doing}…`);
  if (spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] }).status === 0) return;
  console.error(`"${command}" failed. Mend what it says above, then try again.`);
  process.exit(1);
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const oldest = JSON.parse(fs.readFileSync("package.json", "utf8")).engines.node.replace(">=", "");
if (process.versions.node.localeCompare(oldest, "en", { numeric: true }) < 0) {
  console.error(`gistar needs Node.js ${oldest} or later, and this is ${process.version}.`);
  process.exit(1);
}
if (!isInstalled()) {
  run("Installing the dependencies", "npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error");
}
const sources = fingerprint(SOURCES);
if (textOf(STAMP) !== sources) {
  run("Building", "npm run --silent build");
  fs.writeFileSync(STAMP, sources);
}
