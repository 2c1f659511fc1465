import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { text } from "node:stream/consumers";
import { beforeAll, expect, test, vi } from "vitest";
import { CLI, gistar, scratchFolder } from "../support/run.ts";

const { folder, write } = scratchFolder();
const trips = path.join(folder, "trips.csv");
const small = path.join(folder, "small.csv");
beforeAll(async () => {
  await gistar(["sample", trips, "--rows", "80000"]);
  await gistar(["sample", small, "--rows", "20000"]);
});

/** Of the rounds that a run has planned. */
function stagesIn(scratch: string) {
  return (fs.readdirSync(scratch, { recursive: true }) as string[])
    .filter((name) => name.endsWith("state.json"))
    .map((name) => JSON.parse(fs.readFileSync(path.join(scratch, name), "utf8")).rounds.at(-1).stage);
}

/** Starts the command after some lines of shell, with a scratch folder of its own and an earlier result in `out`. */
function start(args: string[], shell = "") {
  const scratch = fs.mkdtempSync(path.join(folder, "tmp"));
  const out = path.dirname(write(`${path.basename(scratch)}-out/result.csv`, "earlier"));
  const command = [process.execPath, CLI, ...args.map((arg) => (arg === "OUT" ? out : arg))];
  const child = spawn("sh", ["-c", `${shell}\nexec "$@"`, "sh", ...command], {
    env: { ...process.env, TMPDIR: scratch },
  });
  const ended = Promise.all([once(child, "close"), text(child.stderr)]);
  async function outcome() {
    const [[code], stderr] = await ended;
    expect(fs.readdirSync(scratch)).toEqual([]);
    expect(fs.readdirSync(out)).toEqual(["result.csv"]);
    expect(fs.readFileSync(path.join(out, "result.csv"), "utf8")).toBe("earlier");
    return { code, stderr };
  }
  const reach = (where: string, name: RegExp) =>
    vi.waitFor(() => expect(fs.readdirSync(where, { recursive: true }).join("\n")).toMatch(name), {
      timeout: 60_000,
      interval: 5,
    });
  return { child, scratch, out, outcome, reach };
}

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const)("%s in the middle of the scan leaves nothing behind", async (signal, code) => {
  const run = start(["hotspots", trips, "--split-size", "2000", "--out", "OUT"]);
  await run.reach(run.scratch, /state\.json/);
  run.child.kill(signal);
  expect(await run.outcome()).toEqual({ code, stderr: "" });
});

test("Ctrl-C stops long work on a small file", async ({ onTestFinished }) => {
  const run = start(["hotspots", small, "--bbox", "nyc", "--cell", "0.0001", "--radius", "100"]);
  onTestFinished(() => void run.child.kill("SIGKILL"));
  await vi.waitFor(() => expect(stagesIn(run.scratch)).toContain("score"), { timeout: 60_000, interval: 50 });
  run.child.kill("SIGINT");
  expect(await run.outcome()).toEqual({ code: 130, stderr: "" });
});

test("Ctrl-C while the result is written keeps the earlier one", async () => {
  const run = start(["hotspots", trips, "--bbox", "nyc", "--step", "2h", "--top", "all", "--out", "OUT"]);
  await run.reach(run.out, /\n/);
  run.child.kill("SIGINT");
  expect(await run.outcome()).toEqual({ code: 130, stderr: "" });
});

test("Ctrl-C ends a wait for standard input", async () => {
  const run = start(["hotspots", "-"]);
  await run.reach(run.scratch, /piped/);
  run.child.kill("SIGINT");
  expect(await run.outcome()).toEqual({ code: 130, stderr: "" });
});

test("a reader that closes the pipe ends the run quietly", async () => {
  const run = start(["range", trips, "--rect", "-180,-90,180,90"]);
  await once(run.child.stdout, "data");
  run.child.stdout.destroy();
  expect(await run.outcome()).toEqual({ code: 0, stderr: "" });
});

test.each([
  ["scratch files", ["range", trips, "--rect", "-180,-90,180,90"]],
  ["the result", ["hotspots", trips, "--bbox", "nyc", "--top", "20000", "--out", "OUT"]],
])("no room for %s is said in words", async (_, args) => {
  const run = start(args, "trap '' XFSZ; ulimit -f 4000");
  expect(await run.outcome()).toEqual({ code: 1, stderr: expect.stringMatching(/^gistar: There is no room[^\n]*\n$/) });
});

test.skipIf(!fs.existsSync("/dev/full"))("no room for standard output is said in words", async () => {
  const run = start(["hotspots", trips], "exec >/dev/full");
  expect(await run.outcome()).toEqual({ code: 1, stderr: expect.stringMatching(/^gistar: There is no room[^\n]*\n$/) });
});
