/** Installs what LocalStack needs into the cache, on first use. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { InputError, toRecord } from "../lib/errors.ts";
import { runProgram, succeeds, temporaryFolder } from "./processes.ts";

const REQUIREMENTS = path.join(import.meta.dirname, "requirements.txt");
/** On 3.11, LocalStack's Step Functions fails. */
const PYTHON = "3.13";
const UV = "uv==0.13.15";
/** Of the major version that the functions' runtime has. */
const NODE = "24.21.0";

export type Notify = (message: string) => void;

function cacheFolder(): string {
  return path.resolve(process.env.GISTAR_CACHE || path.join(import.meta.dirname, "../.cache"));
}

/** A folder in the cache, made by `fill` if it is not there. It appears whole, so two may try at once. */
async function cached(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
  const target = path.join(cacheFolder(), name);
  if (fs.existsSync(target)) return target;
  fs.mkdirSync(cacheFolder(), { recursive: true });
  const { folder, remove } = temporaryFolder(`${target}.partial-`);
  try {
    await fill(folder);
    fs.renameSync(folder, target);
  } catch (error) {
    if (!fs.existsSync(target)) throw error;
  } finally {
    remove();
  }
  return target;
}

/** The path of a Python that can import LocalStack. */
export async function installLocalStack(notify: Notify): Promise<string> {
  const pins = createHash("sha256").update(fs.readFileSync(REQUIREMENTS)).digest("hex").slice(0, 12);
  try {
    const folder = await cached(`localstack-${pins}`, async (partial) => {
      notify(`Installing LocalStack into ${cacheFolder()}, once.`);
      const uv = await findUv();
      const env = { ...process.env, UV_PYTHON_INSTALL_DIR: path.join(cacheFolder(), "python") };
      const options = { cwd: partial, env };
      await runProgram(uv, ["venv", "--relocatable", "--no-project", "--python", await findPython(), "."], options);
      await runProgram(uv, ["pip", "install", "--python", "bin/python", "--requirement", REQUIREMENTS], options);
    });
    return path.join(folder, "bin/python");
  } catch (error) {
    throw new InputError(
      `LocalStack could not be installed. ${toRecord(error).cause}\n`,
      `Install uv (https://docs.astral.sh/uv/), or Python ${PYTHON} with pip, and try again with a connection to PyPI.`,
    );
  }
}

async function findUv(): Promise<string> {
  if (await succeeds("uv", ["--version"])) return "uv";
  const folder = await cached("uv", async (partial) => {
    if (await succeeds("python3", ["-m", "pip", "install", "--target", partial, UV])) return;
    await runProgram("python3", ["-m", "venv", partial]);
    await runProgram(path.join(partial, "bin/python"), ["-m", "pip", "install", UV]);
  });
  return path.join(folder, "bin/uv");
}

/** Given only a version, uv finds or fetches it; but it stops at the shim of one that pyenv has and has not selected. */
function findPython(): Promise<string> {
  return runProgram("pyenv", ["prefix", PYTHON]).then(
    (prefix) => path.join(prefix, "bin/python"),
    () => PYTHON,
  );
}

/** The path of the Node on which the functions run. */
export async function installNode(notify: Notify): Promise<string> {
  const binary = "node_modules/node/bin/node";
  try {
    const folder = await cached(`node-${NODE}`, async (partial) => {
      notify(`Installing Node ${NODE} for the functions, once.`);
      // The package fetches this platform's binary in an install script.
      const manifest = { private: true, dependencies: { node: NODE }, allowScripts: { node: true } };
      fs.writeFileSync(path.join(partial, "package.json"), JSON.stringify(manifest));
      await runProgram("npm", ["install", "--prefix", partial, "--no-audit", "--no-fund"], { cwd: partial });
      await runProgram(path.join(partial, binary), ["--version"]);
    });
    return path.join(folder, binary);
  } catch {
    notify(`Node ${NODE} could not be installed from npm, so the functions run on Node ${process.versions.node}.`);
    return process.execPath;
  }
}
