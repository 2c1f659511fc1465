import { setTimeout as sleep } from "node:timers/promises";
import * as lambda from "@aws-sdk/client-lambda";
import { GetExecutionHistoryCommand, ListExecutionsCommand } from "@aws-sdk/client-sfn";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../support/run.ts";
import type { Call, Fault } from "./support/proxy.ts";
import * as stack from "./support/stack.ts";

const { at, calls, HANDED_OUT, meddling, put, store, upload } = stack;
const { folder } = scratchFolder();
const trips = await stack.sampleTrips(`${folder}/trips.csv`);
const others = await stack.sampleTrips(`${folder}/others.csv`, { seed: 2 });
const THREE_MAPPERS = { splitSize: Math.ceil(trips.bytes.length / 3) };

function isMapping({ by, key }: Call, name: string) {
  return by === "map" && key === `input/${name}`;
}

/** Uploads the trips, while the mappers' reads of them meet `faults` in turn. */
async function uploadThrough(name: string, faults: Fault[]) {
  const meddler = (call: Call) => (isMapping(call, name) ? faults.shift() : undefined);
  const outcome = await meddling(meddler, () => upload(name, trips.file, HANDED_OUT));
  expect(faults).toEqual([]);
  return outcome;
}

/** Uploads the trips, and has `change` happen between the first mapper's read and the second's. */
function uploadChanging(name: string, change: () => Promise<void>) {
  let reads = 0;
  let changed: Promise<void> | undefined;
  async function meddler(call: Call) {
    if (!isMapping(call, name) || ++reads === 1) return undefined;
    changed ??= change();
    await changed;
  }
  return meddling(meddler, () => upload(name, trips.file, THREE_MAPPERS));
}

describe.concurrent("a fault that passes leaves the same answer:", () => {
  test.for<[string, Fault[]]>([
    ["a mapper's process killed once", ["die"]],
    ["a body that breaks, twice", ["break", "break"]],
    ["more 503s than one attempt of a task waits out", Array(9).fill(503)],
  ])("%s", async ([name, faults]) => {
    expect((await uploadThrough(`${name}/trips.csv`, faults)).csv).toBe(trips.expected);
  });

  test("the publisher killed between two files", async () => {
    const faults: Fault[] = ["die"];
    const meddler = ({ key }: Call) => (/^results\/late\/.*\.html$/.test(key ?? "") ? faults.shift() : undefined);
    const { csv, files } = await meddling(meddler, () => upload("late/trips.csv", trips.file));
    expect({ csv, faults }).toEqual({ csv: trips.expected, faults: [] });
    expect(files).toHaveLength(5);
  });
});

describe.concurrent("a run fails, with only an error.json, when", () => {
  test("a mapper dies at every attempt", async () => {
    const { files, error, state } = await uploadThrough("doomed/trips.csv", ["die", "die", "die"]);
    expect({ files, state }).toEqual({ files: ["error.json"], state: "failed" });
    expect(error.cause).toMatch(/^Task 0 of the map function died.*Runtime\.ExitError/);
    expect(error.remedy).toContain("memory");
  });

  test("its planner dies at every attempt", async () => {
    const meddler = ({ by, key }: Call) => (by === "plan" && key === "input/unplanned.csv" ? "die" : undefined);
    const { files, error } = await meddling(meddler, () => upload("unplanned.csv", trips.file));
    expect(files).toEqual(["error.json"]);
    expect(error.cause).toMatch(/^The plan function died/);
  });

  test("one mapper of three is refused its input", async () => {
    const isLast = ({ headers }: Call) => Number(headers?.range?.match(/\d+/)) > trips.bytes.length / 2;
    const meddler = (call: Call) => (isMapping(call, "refused/trips.csv") && isLast(call) ? 403 : undefined);
    const { files, error } = await meddling(meddler, () => upload("refused/trips.csv", trips.file, THREE_MAPPERS));
    expect(files).toEqual(["error.json"]);
    expect(error.cause).toContain(`may not read ${at("input/refused/trips.csv")}: AccessDenied by the test`);
  });

  test("its input is replaced between two mappers, and the new upload has its own run", async () => {
    const name = "replaced/trips.csv";
    await uploadChanging(name, () => put(`input/${name}`, others.bytes));
    const both = await stack.outcomes(name, 2);
    expect(both.find(({ error }) => error)).toMatchObject({
      files: ["error.json"],
      error: { error: "InputError", cause: `${at(`input/${name}`)} was replaced or deleted while it was being read.` },
    });
    expect(both.find(({ summary }) => summary)?.csv).toBe(others.expected);
  });

  test("its input is deleted before it is planned", async () => {
    const key = "input/gone.csv";
    async function meddler(call: Call) {
      if (call.by === "plan" && call.key === key) await store.remove(at(key));
      return undefined;
    }
    const { files, error } = await meddling(meddler, () => upload("gone.csv", trips.file));
    expect(files).toEqual(["error.json"]);
    expect(error.cause).toContain(`${at(key)} was replaced or deleted`);
  });

  test("its input is deleted between two mappers", async () => {
    const name = "deleted/trips.csv";
    const { files, error } = await uploadChanging(name, () => store.remove(at(`input/${name}`)));
    expect(files).toEqual(["error.json"]);
    expect(error.cause).toContain("was replaced or deleted");
  });

  test("the last of its files cannot be written", async () => {
    const meddler = ({ by, key = "" }: Call) =>
      by === "publish" && /^results\/half\/.*summary\.json$/.test(key) ? 403 : undefined;
    const { files, error } = await meddling(meddler, () => upload("half/trips.csv", trips.file));
    expect(files).toEqual(["error.json"]);
    expect(error.cause).toContain("summary.json");
  });
});

test("a redrive goes on with the tasks that have no output", async () => {
  const before = calls.length;
  const isOutput = ({ by, action, key = "" }: Call) =>
    by === "map" && action === "s3:PutObject" && /\/0\/\d$/.test(key);
  async function meddler(call: Call) {
    if (!isMapping(call, "redriven/trips.csv") || Number(call.headers?.range?.match(/\d+/)) > 1_000) return undefined;
    await stack.eventually(() => expect(calls.slice(before).filter(isOutput)).toHaveLength(2));
    return 403;
  }
  const { run, folder } = await meddling(meddler, () => upload("redriven/trips.csv", trips.file, THREE_MAPPERS));
  const { workflows, stateMachineArn } = stack.deployment;
  const executionArn = `${stateMachineArn.replace(":stateMachine:", ":execution:")}:${run}`;
  const { events = [] } = await workflows.send(new GetExecutionHistoryCommand({ executionArn }));
  expect(events.at(-1)?.executionFailedEventDetails?.error).toBe("InputError");

  // LocalStack has no redrive, so this does what Step Functions would: it repeats the last call, and follows the reply.
  const payload = JSON.parse(
    events.findLast((each) => each.taskScheduledEventDetails).taskScheduledEventDetails.parameters,
  ).Payload;
  expect((await stack.invoke("fail", payload)).errorType).toBe("InputError");
  payload.context.Execution.RedriveCount = 1;
  const resumed = await stack.invoke("fail", payload);
  expect(resumed.next.items.map(({ index }) => index)).toEqual([0]);
  await stack.invoke("map", resumed.next.items[0]);
  await stack.invoke("publish", await stack.invoke("gather", resumed));
  expect(await stack.textAt(`${folder}/result.csv`)).toBe(trips.expected);
  expect(await store.stat(`${folder}/error.json`)).toBeUndefined();
});

test("a run keeps below the account's quota", async () => {
  let [open, most] = [0, 0];
  async function meddler(call: Call) {
    if (call.action === "lambda:GetAccountSettings")
      return { json: { AccountLimit: { UnreservedConcurrentExecutions: 4 } } };
    if (!isMapping(call, "quota/trips.csv")) return undefined;
    most = Math.max(most, ++open);
    await sleep(700);
    open--;
  }
  const settings = { splitSize: Math.ceil(trips.bytes.length / 6), reducers: 2 };
  const { csv } = await meddling(meddler, () => upload("quota/trips.csv", trips.file, settings));
  expect({ csv, most }).toEqual({ csv: trips.expected, most: 2 });
});

test("a mapper that runs out of time is named in error.json", async () => {
  await stack.configure("map", { Timeout: 1 });
  try {
    const meddler = ({ by }: Call) => (by === "map" ? "hang" : undefined);
    const { files, error } = await meddling(meddler, () => upload("slow/trips.csv", trips.file, HANDED_OUT));
    expect(files).toEqual(["error.json"]);
    expect(error.cause).toMatch(/^Task 0 of the map function ran out of time/);
  } finally {
    await stack.configure("map", { Timeout: 900 });
  }
});

test("a run waits while Lambda throttles it", async () => {
  const FunctionName = stack.deployed("plan").physicalName;
  const { workflows, stateMachineArn } = stack.deployment;
  await stack.lambdas.send(new lambda.PutFunctionConcurrencyCommand({ FunctionName, ReservedConcurrentExecutions: 0 }));
  const outcome = upload("throttled/trips.csv", trips.file);
  try {
    await stack.eventually(async () => {
      const running = await workflows.send(new ListExecutionsCommand({ stateMachineArn, statusFilter: "RUNNING" }));
      const { events = [] } = await workflows.send(
        new GetExecutionHistoryCommand({ executionArn: running.executions?.[0].executionArn }),
      );
      const errors = events.map(({ taskFailedEventDetails: details }) => details?.error);
      // Other faults get three attempts.
      expect(
        errors.filter((error) => error === "Lambda.TooManyRequestsException").length,
        errors.join(),
      ).toBeGreaterThanOrEqual(3);
    });
  } finally {
    await stack.lambdas.send(new lambda.DeleteFunctionConcurrencyCommand({ FunctionName }));
  }
  expect((await outcome).csv).toBe(trips.expected);
});

test("an upload whose run cannot be started goes to the dead-letter queue", async ({ onTestFinished }) => {
  // Lambda would try twice more, a minute apart.
  const FunctionName = stack.deployed("submit").physicalName;
  await stack.lambdas.send(new lambda.PutFunctionEventInvokeConfigCommand({ FunctionName, MaximumRetryAttempts: 0 }));
  onTestFinished(async () => {
    await stack.lambdas.send(new lambda.DeleteFunctionEventInvokeConfigCommand({ FunctionName }));
  });
  const meddler = ({ action }: Call) => (action === "states:StartExecution" ? "die" : undefined);
  await meddling(meddler, async () => {
    await put("input/lost.csv", trips.bytes);
    await stack.eventually(async () => {
      expect(await stack.deadLetterKeys()).toEqual(["input/lost.csv"]);
    });
  });
});

test("an upload just after an update of the submit function starts a run", async () => {
  // Were the replaced version to take the event, its timeout would keep that back for longer than a test waits.
  await stack.configure("submit", { Timeout: 900 });
  await stack.configure("submit", { Timeout: 60 });
  expect((await upload("updated.csv", trips.file)).csv).toBe(trips.expected);
});

test("a folder's run whose announcer dies is still followed by the next, and named in latest.json", async () => {
  const faults: Fault[] = ["die"];
  await put("input/told/gistar.json", { scope: "folder", settle: 0, analyses: [{}, { top: 1 }] });
  const meddler = ({ by, action }: Call) =>
    by === "announce" && action === "states:StartExecution" ? faults.shift() : undefined;
  const both = await meddling(meddler, () =>
    put("input/told/trips.csv", trips.bytes).then(() => stack.outcomes("told", 2)),
  );
  const { analyses } = JSON.parse(await stack.textAt(at("results/told/latest.json")));
  expect({ runs: analyses.map(({ run }) => run).sort(), faults }).toEqual({
    runs: both.map(({ run }) => run),
    faults: [],
  });
});

describe("over all those runs", () => {
  test("every mapper's read of an input was conditional on its ETag", () => {
    const reads = calls.filter(({ by, key }) => by === "map" && key?.startsWith("input/"));
    expect(reads.length).toBeGreaterThan(20);
    expect(reads.filter(({ headers }) => !/^"[0-9a-f]{32}"$/.test(headers?.["if-match"] ?? ""))).toEqual([]);
  });

  test("every action that a role grants was used", () => {
    // Lambda itself logs and sends dead letters; only an object of over 8 MiB is written in parts.
    const unseen = /^(logs:|sqs:SendMessage$|s3:AbortMultipartUpload$)/;
    const unused = stack.functions.flatMap(({ name, grants }) =>
      grants
        .filter(
          ({ action }) => !unseen.test(action) && !calls.some((call) => call.by === name && call.action === action),
        )
        .map(({ action }) => `${name} ${action}`),
    );
    expect(new Set(unused)).toEqual(new Set());
  });
});
