/** Every run ends: by itself whatever V8 is compiling, and soon after a signal whatever it waits for. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { assetPath } from "../../lib/assets.ts";
import { mapConcurrently } from "../../lib/util/concurrency.ts";
import { CLI, gistar, scratchFolder } from "../support/run.ts";

const { folder, write } = scratchFolder();
const trips = path.join(folder, "trips.csv");
const large = path.join(folder, "large.csv");
beforeAll(async () => {
  await gistar(["sample", trips, "--rows", "15000"]);
  await gistar(["sample", large, "--rows", "80000"]);
});

/** Only a process that hangs meets it. */
const PATIENCE = { timeout: 30_000, killSignal: "SIGKILL" } as const;
const RUNS = Number(process.env.GISTAR_EXIT_RUNS ?? 10);

function program(name: string, body: string) {
  return write(name, `import { hotspots } from "${pathToFileURL(assetPath("index.js"))}";\n${body}`);
}

/**
 * As the answer is printed, it starts compiles that must allocate, and brings the heap to its limit. That makes all but
 * certain the deadlock which slow compiles alone meet only at some sizes of the heap.
 */
const PROVOKER = `
  const { write } = process.stdout;
  process.stdout.write = function (...args) {
    process.stdout.write = write;
    const joins = Array.from({ length: 2000 }, (_, index) => \`out.text = stem + "\${index}";\`).join("");
    const hot = [..."αβγδ"].map((letter) => new Function("out", \`const stem = "\${letter.repeat(80)}"; \${joins}\`));
    for (const each of hot) %PrepareFunctionForOptimization(each), each({ text: "" }), each({ text: "" });
    for (const each of hot) %OptimizeFunctionOnNextCall(each, "concurrent"), each({ text: "" });
    globalThis.kept = Buffer.allocUnsafeSlow(30 * 2 ** 20);
    return write.apply(this, args);
  };`;

describe.each([
  ["slowed", RUNS, []],
  [
    "slowed and short of memory",
    2,
    ["--allow-natives-syntax", "--no-incremental-marking", "--require", write("provoker.cjs", PROVOKER)],
  ],
])("with V8's background compiles %s,", (_, count, flags) => {
  const call = `const { rows } = await hotspots(${JSON.stringify(trips)}); console.log(rows.length);`;

  test.for([
    ["the command", [CLI, "hotspots", trips], 0],
    ["a command that fails", [CLI, "hotspots", trips, "--bbox", "1,1,2,2"], 2],
    ["a program that uses the library", [program("plain.mjs", call)], 0],
    ["a program that calls process.exit", [program("exits.mjs", `${call} process.exit(3);`)], 3],
  ] as const)("%s exits", { timeout: count * PATIENCE.timeout }, async ([, args, code]) => {
    const runs = Array.from({ length: count }, () => ["--concurrent-recompilation-delay=40", ...flags, ...args]);
    const ends = await mapConcurrently(runs, 2, (all) =>
      once(spawn(process.execPath, all, { ...PATIENCE, stdio: "ignore" }), "exit"),
    );
    expect(ends).toEqual(runs.map(() => [code, null]));
  });
});

describe.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const)("one %s ends a run", (signal, code) => {
  /** A named pipe, which unlike the one that `spawn` makes is the kind that a shell gives. */
  function fifo() {
    const file = path.join(fs.mkdtempSync(path.join(folder, "pipe")), "pipe");
    execFileSync("mkfifo", [file]);
    return file;
  }

  async function interrupt(args: string[], stdio: (number | "ignore")[], isWaiting: (scratch: string) => boolean) {
    const scratch = fs.mkdtempSync(path.join(folder, "tmp"));
    const child = spawn(process.execPath, [CLI, ...args], {
      ...PATIENCE,
      stdio,
      env: { ...process.env, TMPDIR: scratch },
    });
    const ended = once(child, "exit");
    while (child.exitCode === null && !child.killed && !isWaiting(scratch)) await setTimeout(20);
    await setTimeout(300);
    child.kill(signal);
    const [status, killer] = await ended;
    expect([code, signal]).toContain(status ?? killer);
    expect(fs.readdirSync(scratch)).toEqual([]);
  }

  test.each([
    ["range", large, "--rect", "-180,-90,180,90"],
    ["hotspots", trips, "--top", "all", "--format", "table"],
    ["sample", "-", "--rows", "1000000"],
  ])("of %s whose output is a full pipe that nobody reads", async (...args) => {
    const pipe = fifo();
    const reader = fs.openSync(pipe, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const writer = fs.openSync(pipe, "w");
    function hasBegun() {
      try {
        return fs.readSync(reader, Buffer.alloc(1)) > 0;
      } catch {
        return false;
      }
    }
    await interrupt(args, ["ignore", writer, writer], hasBegun);
    for (const end of [reader, writer]) fs.closeSync(end);
  });

  test("whose input is a named pipe that nobody writes to", () =>
    interrupt(["hotspots", fifo()], ["ignore"], (scratch) => fs.readdirSync(scratch).length > 0));
});
