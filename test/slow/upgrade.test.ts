import { execFile } from "node:child_process";
import fs from "node:fs";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { findDeployment } from "../../lib/cloud/deployment.ts";
import { listRuns } from "../../lib/cloud/runs.ts";
import { readBytes, writeBytes, writeJson } from "../../lib/store/store.ts";
import { deployStack } from "../../localstack/deploy.ts";
import { clientEnvironment } from "../../localstack/environment.ts";
import { startLocalStack } from "../../localstack/server.ts";
import { builtRelease } from "../../scripts/release.ts";
import { gistar, scratchFolder } from "../support/run.ts";

const { folder } = scratchFolder();
const release = builtRelease();

test.skipIf(!release)("the release's stack, with results in it, is updated in place", async ({ onTestFinished }) => {
  const { endpoint, stop } = await startLocalStack({ port: 0, notify: console.error });
  onTestFinished(stop);
  const environment = clientEnvironment(endpoint);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, environment);
  const trips = `${folder}/trips.csv`;
  await gistar(["sample", trips, "--rows", "3000"]);
  const flags = ["--bbox", "nyc", "--step", "7d", "--top", "5"];
  const released = async (...args: string[]) =>
    (await promisify(execFile)(process.execPath, [`${release}/dist/cli.cjs`, ...args])).stdout;

  const before = await deployStack(endpoint, {}, release);
  const deployment = await findDeployment("Gistar");
  const at = (key: string) => `s3://${deployment.bucket}/${key}`;
  async function upload(key: string, bytes = fs.readFileSync(trips)) {
    await writeBytes(deployment.store, at(key), bytes);
    const ended = async () =>
      (await listRuns(deployment, 20)).find(({ label, state }) => key.startsWith(label) && state !== "running");
    return vi.waitUntil(ended, { timeout: 300_000, interval: 500 });
  }
  await writeJson(deployment.store, at("input/weekly/gistar.json"), { step: "7d", top: 5 });
  const [old, failed] = [
    await upload("input/weekly/old.csv"),
    await upload("input/people.csv", Buffer.from("a,b\nx,y\n")),
  ];
  const printed = await released("runs", old.run);
  expect(printed).toBe(await released("hotspots", trips, ...flags));

  const after = await deployStack(endpoint);
  expect(after).toEqual({ ...before, TopicArn: expect.stringMatching(/^arn:aws:sns:/) });
  expect((await gistar(["runs"])).stdout).toMatch(new RegExp(`${failed.run},failed,.*\n${old.run},succeeded,`));
  expect(await gistar(["runs", old.run, "--out", `${folder}/old`])).toMatchObject({ code: 0, stdout: printed });
  expect(await gistar(["runs", failed.run])).toMatchObject({ code: 2, stderr: expect.stringContaining("people.csv") });

  const { stdout: expected } = await gistar(["hotspots", trips, ...flags]);
  const fresh = await upload("input/weekly/new.csv");
  expect((await gistar(["runs", fresh.run])).stdout).toBe(expected);
  // The released command still works with the new stack.
  expect(await released("hotspots", trips, ...flags, "--cloud")).toBe(expected);

  await writeJson(deployment.store, at("input/watched/gistar.json"), {
    step: "7d",
    top: 5,
    scope: "folder",
    settle: 0,
  });
  const watched = await upload("input/watched/a.csv");
  expect(
    JSON.parse(Buffer.from(await readBytes(deployment.store, at("results/watched/latest.json"))).toString()).run,
  ).toBe(watched.run);
});
