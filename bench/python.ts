/** The Python in which the peers and the stopwatch run. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { InputError } from "../lib/errors.ts";

export const ROOT = path.join(import.meta.dirname, "..");
export const CACHE = path.resolve(process.env.GISTAR_CACHE || path.join(ROOT, ".cache"), "bench");
export const PYTHON = path.join(CACHE, "venv/bin/python");

const VENV = path.join(CACHE, "venv");
const REQUIREMENTS = path.join(import.meta.dirname, "peers/requirements.txt");
const PINS = fs.readFileSync(REQUIREMENTS, "utf8");
/** The pinned NumPy and SciPy need 3.11. */
const CANDIDATES = ["python3", "python3.13", "python3.12", "python3.11"];

export function pinnedVersion(name: string): string | undefined {
  return new RegExp(`^${name}==(.+)$`, "m").exec(PINS)?.[1];
}

/** Installs the peers, unless those versions are there already. */
export function installPeers(): void {
  const installed = path.join(VENV, "installed.txt");
  if (fs.existsSync(PYTHON) && fs.existsSync(installed) && fs.readFileSync(installed, "utf8") === PINS) return;
  console.error(`Installing the peers into ${VENV}, once.`);
  const python = CANDIDATES.find((name) => succeeds(name, ["-c", "import sys; sys.exit(sys.version_info < (3, 11))"]));
  const pip = ["-m", "pip", "install", "--quiet", "--only-binary", ":all:", "--requirement", REQUIREMENTS];
  if (!python || !succeeds(python, ["-m", "venv", "--clear", VENV]) || !succeeds(PYTHON, pip)) {
    throw new InputError(
      "The peers could not be installed.",
      "Install Python 3.11 or later with its venv module (python3-venv on Debian and Ubuntu), " +
        "and try again with a connection to PyPI.",
    );
  }
  fs.writeFileSync(installed, PINS);
}

function succeeds(program: string, args: string[]): boolean {
  return spawnSync(program, args, { stdio: ["ignore", 2, 2] }).status === 0;
}
