/**
 * The deployed stack, for a test file. Importing this points the process and the commands that it runs at LocalStack,
 * puts a proxy before every function, and checks after each test that no function made a call that its role forbids.
 */
import fs from "node:fs";
import * as lambda from "@aws-sdk/client-lambda";
import { afterAll, afterEach, expect, inject, vi } from "vitest";
import { findDeployment } from "../../../lib/cloud/deployment.ts";
import { describeRun, listRuns } from "../../../lib/cloud/runs.ts";
import type { FunctionName } from "../../../lib/cloud/sizing.ts";
import { awsClient } from "../../../lib/store/aws.ts";
import { readBytes, writeBytes } from "../../../lib/store/store.ts";
import { clientEnvironment } from "../../../localstack/environment.ts";
import { gistar } from "../../support/run.ts";
import { type Call, type Meddler, startProxy } from "./proxy.ts";
import { allows, readStack } from "./roles.ts";

// Each further run at once costs a cold start of every function.
vi.setConfig({ maxConcurrency: 3 });

export const endpoint = inject("endpoint");
const environment = clientEnvironment(endpoint);
for (const name of Object.keys(process.env)) delete process.env[name];
Object.assign(process.env, environment);

export const deployment = await findDeployment("Gistar");
export const { store, bucket } = deployment;
export const { functions, deadLetterUrl, topicArn } = await readStack("Gistar");
export const lambdas = awsClient(lambda.LambdaClient, { requestHandler: {} });

/** Every call that a function has made since this file began. */
export const calls: Call[] = [];
const meddlers = new Set<Meddler>();

export function eventually<T>(check: () => T | Promise<T>) {
  return vi.waitFor(check, { timeout: 400_000, interval: 300 });
}

export function deployed(name: FunctionName) {
  return functions.filter((each) => each.name === name)[0];
}

export async function configure(name: FunctionName, change: Partial<lambda.UpdateFunctionConfigurationRequest>) {
  const FunctionName = deployed(name).physicalName;
  const before = await lambdas.send(new lambda.GetFunctionConfigurationCommand({ FunctionName }));
  const Environment = { Variables: { ...before.Environment?.Variables, ...change.Environment?.Variables } };
  await lambdas.send(new lambda.UpdateFunctionConfigurationCommand({ ...change, FunctionName, Environment }));
  await eventually(async () => {
    const { LastUpdateStatus } = await lambdas.send(new lambda.GetFunctionConfigurationCommand({ FunctionName }));
    expect(LastUpdateStatus).toBe("Successful");
  });
}

async function askMeddlers(call: Call) {
  for (const meddler of meddlers) {
    const fault = await meddler(call);
    if (fault) return fault;
  }
}

const proxies = await Promise.all(
  functions.map(async ({ name }) => {
    const proxy = await startProxy({ by: name, endpoint, record: (call) => calls.push(call), meddle: askMeddlers });
    const NODE_OPTIONS = `--import=${new URL("mortal.mjs", import.meta.url)}`;
    const Variables = { AWS_ENDPOINT_URL: proxy.url, AWS_ENDPOINT_URL_S3: proxy.url, NODE_OPTIONS };
    await configure(name, { Environment: { Variables } });
    return proxy;
  }),
);

let checked = 0;
afterEach(() => {
  const fresh = calls.slice(checked);
  checked = calls.length;
  expect(fresh.filter((call) => !allows(deployed(call.by).grants, call))).toEqual([]);
});

afterAll(() => {
  for (const proxy of proxies) proxy.close();
});

/** Lets `meddler` see the functions' calls while `act` runs. */
export async function meddling<T>(meddler: Meddler, act: () => Promise<T>) {
  meddlers.add(meddler);
  try {
    return await act();
  } finally {
    meddlers.delete(meddler);
  }
}

export function at(key: string) {
  return `s3://${bucket}/${key}`;
}

/** Has even a small input's ranges handed to the map function. */
export const HANDED_OUT = { splitSize: "64MB" };

/** Bytes as they are, and anything else as JSON. */
export function put(key: string, content: Uint8Array | object) {
  return writeBytes(store, at(key), content instanceof Uint8Array ? content : Buffer.from(JSON.stringify(content)));
}

export async function textAt(location: string) {
  return Buffer.from(await readBytes(store, location)).toString();
}

/** What the runs of an upload left, once `count` of them have ended. `name` is its key below `input/`. */
export async function outcomes(name: string, count: number) {
  const folder = at(`results/${name}`);
  const runs = await eventually(async () => {
    const paths = (await store.list(folder)).map(({ location }) => location.slice(folder.length + 1).split("/"));
    const ended = paths.filter(([, file]) => file === "summary.json" || file === "error.json").map(([run]) => run);
    expect(ended.length).toBeGreaterThanOrEqual(count);
    for (const run of ended) expect((await describeRun(deployment, run))?.state).not.toBe("running");
    return ended;
  }).catch(async (cause) => {
    throw new Error(`input/${name} did not end ${count} runs: ${await whereabouts(`input/${name}`)}`, { cause });
  });
  return Promise.all(runs.map((run) => outcomeOf(`${folder}/${run}`, run)));
}

/** Tells a lost event from a run that hangs. */
async function whereabouts(key: string) {
  const runs = (await listRuns(deployment, 1_000)).filter(({ label }) => label === key);
  const deadLetters = await deadLetterKeys();
  const lastCalls = calls.slice(-10).map(({ by, action, key }) => `${by} ${action} ${key}`);
  return JSON.stringify({ runs, deadLetters, lastCalls });
}

/** The uploads whose events are in the dead-letter queue, where they stay. */
export async function deadLetterKeys() {
  const query = { QueueUrl: deadLetterUrl, MaxNumberOfMessages: 10, VisibilityTimeout: 0 };
  const { Messages = [] } = await callService("sqs", "AmazonSQS.ReceiveMessage", query);
  return (Messages as { Body: string }[]).map(({ Body }) => JSON.parse(Body).detail.object.key);
}

async function outcomeOf(folder: string, run: string) {
  const files = (await store.list(folder)).map(({ location }) => location.slice(folder.length + 1));
  const read = async (file: string) => (files.includes(file) ? textAt(`${folder}/${file}`) : undefined);
  const error = JSON.parse((await read("error.json")) ?? "null");
  const summary = JSON.parse((await read("summary.json")) ?? "null");
  // In place of a missing result, a failing comparison shows why it is missing.
  const csv = (await read("result.csv")) ?? JSON.stringify(error);
  return { run, folder, files, csv, summary, error, state: (await describeRun(deployment, run))?.state };
}

/** Uploads a file below `input/`, with `settings` in its folder, and waits for its run. */
export async function upload(name: string, file: string, settings?: object) {
  if (settings) await put(`input/${name.replace(/[^/]*$/, "gistar.json")}`, settings);
  await put(`input/${name}`, fs.readFileSync(file));
  return (await outcomes(name, 1))[0];
}

export async function invoke(name: FunctionName, payload: unknown) {
  const command = new lambda.InvokeCommand({
    FunctionName: deployed(name).physicalName,
    Payload: JSON.stringify(payload),
  });
  return JSON.parse((await lambdas.send(command)).Payload?.transformToString() || "null");
}

/** Calls a service whose SDK the project does not need. LocalStack reads the service's name from the signature. */
export async function callService(service: string, target: string, input: object) {
  const response = await fetch(endpoint, {
    method: "POST",
    headers: {
      "x-amz-target": target,
      "content-type": `application/x-amz-json-${service === "sqs" ? "1.0" : "1.1"}`,
      authorization: `AWS4-HMAC-SHA256 Credential=test/20260101/us-east-1/${service}/aws4_request`,
    },
    body: JSON.stringify(input),
  });
  expect(response.status).toBe(200);
  return response.json();
}

/** Waits for a line of JSON in a function's log. LocalStack ignores the stack's log group, and makes one for each. */
export function expectLogged(name: FunctionName, fields: object) {
  const query = { logGroupName: `/aws/lambda/${deployed(name).physicalName}` };
  return eventually(async () => {
    const { events } = await callService("logs", "Logs_20140328.FilterLogEvents", query);
    const lines: string[] = events.flatMap(({ message }: { message: string }) => message.match(/^\{.*/gm) ?? []);
    expect(lines.map((line) => JSON.parse(line))).toContainEqual(expect.objectContaining(fields));
  });
}

/** What a command prints, which must succeed. */
export async function printed(...args: string[]) {
  const { code, stdout, stderr } = await gistar(args);
  expect(code, stderr).toBe(0);
  return stdout;
}

/** Synthetic trips, and what the stack's default settings make of them on this machine. */
export async function sampleTrips(file: string, { rows = 5_000, seed = 1 } = {}) {
  await printed("sample", file, "--rows", String(rows), "--seed", String(seed));
  return { file, bytes: fs.readFileSync(file), expected: await printed("hotspots", file, "--bbox", "nyc") };
}
