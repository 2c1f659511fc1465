import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";

const OUTPUT_KEPT = 4000;

const undos = new Set<() => void>();
process.on("exit", () => {
  for (const undo of [...undos].reverse()) undo();
});

/** Runs `undo` when the process exits, or earlier when the returned function is called. */
function untilExit(undo: () => void): () => void {
  undos.add(undo);
  return () => {
    if (undos.delete(undo)) undo();
  };
}

/** A new folder whose name begins with `prefix`. It does not outlive this process. */
export function temporaryFolder(prefix: string): { folder: string; remove(): void } {
  const folder = fs.mkdtempSync(prefix);
  return { folder, remove: untilExit(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 })) };
}

export interface Program {
  child: ChildProcess;
  /** The end of what it has printed, on either stream. */
  output(): string;
  /** Ends it and all that it started. */
  kill(): void;
}

/** Starts a program in a process group of its own, which does not outlive this process. */
export function startProgram(command: string, args: string[], options: SpawnOptions = {}): Program {
  const child = spawn(command, args, { ...options, detached: true });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on("data", (chunk: Buffer) => {
      output = (output + chunk.toString()).slice(-OUTPUT_KEPT);
    });
  }
  const kill = untilExit(() => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      // The group has already ended.
    }
  });
  child.once("exit", kill);
  return { child, output: () => output.trim(), kill };
}

/** Runs a program to its end and gives what it printed. Throws, with that, if it fails. */
export async function runProgram(command: string, args: string[], options?: SpawnOptions): Promise<string> {
  const { child, output } = startProgram(command, args, options);
  child.stdin?.end();
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${output()}`);
  return output();
}

export function succeeds(command: string, args: string[]): Promise<boolean> {
  return runProgram(command, args).then(
    () => true,
    () => false,
  );
}
