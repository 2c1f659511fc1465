import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll } from "vitest";
import { assetPath } from "../../lib/assets.ts";

/** A folder that is removed when the test file ends, and a way to put files in it. Call it at the top level. */
export function scratchFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "test-gistar-"));
  afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));
  function write(name: string, content: string | Uint8Array) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content);
    return file;
  }
  return { folder, write };
}

export const CLI = assetPath("cli.cjs");

interface Options {
  env?: Record<string, string | undefined>;
  cwd?: string;
  input?: string | Uint8Array;
}

/** Runs the built command to its end. */
export function gistar(args: string[], { env, cwd, input }: Options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env: { ...process.env, ...env } });
  child.stdin.on("error", () => {}).end(input);
  const out: Buffer[] = [];
  const err: Buffer[] = [];
  child.stdout.on("data", (chunk) => out.push(chunk));
  child.stderr.on("data", (chunk) => err.push(chunk));
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on("close", (code) =>
      resolve({ code, stdout: Buffer.concat(out).toString(), stderr: Buffer.concat(err).toString() }),
    ),
  );
}
