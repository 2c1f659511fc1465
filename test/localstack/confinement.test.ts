import { CreateBucketCommand, S3Client } from "@aws-sdk/client-s3";
import { describe, expect, test } from "vitest";
import { awsClient } from "../../lib/store/aws.ts";
import { writeBytes } from "../../lib/store/store.ts";
import { mapConcurrently } from "../../lib/util/concurrency.ts";
import { scratchFolder } from "../support/run.ts";
import * as stack from "./support/stack.ts";

const { at, invoke, put, store } = stack;
const { write } = scratchFolder();
const points = write("points.csv", "1,1\n2,2\n");
const boxes = write("boxes.csv", "0,0,3,3\n");

// Its name begins as the stack's own bucket's does.
const other = `${stack.bucket}-2`;
await awsClient(S3Client, {}).send(new CreateBucketCommand({ Bucket: other }));
await writeBytes(store, `s3://${other}/boxes.csv`, Buffer.from("0,0,3,3\n"));
await put("fenced/points.csv", Buffer.from("1,1\n2,2\n"));

const COUNTING = { analysis: "range", rect: [0, 0, 3, 3], count: true };
const forbidden = [`s3://${other}/boxes.csv`, boxes, `${boxes}*`];

// Any call that went through would also fail the check against the roles, which follows each test.
describe.concurrent("the stack reads only its buckets, whatever is named by", () => {
  test.for(forbidden)("a payload: %s", async (location) => {
    const inputs = [{ location: at("fenced/points.csv") }];
    for (const job of [
      { inputs: [...inputs, { location }], settings: COUNTING },
      { inputs, settings: { analysis: "zones", zones: location } },
      { inputs, settings: { analysis: "distance-join", with: [location], within: 1 } },
      { staged: location },
    ]) {
      const { error } = await invoke("submit", { time: new Date().toISOString(), id: "a", ...job });
      expect(error.cause).toContain(`may not read "${location}"`);
    }
  });

  test.for([
    ["bucket", forbidden[0], "may not read"],
    ["file", boxes, at(boxes.slice(1))],
    ["climb", `../../../../${other}/boxes.csv`, "leads out of the bucket"],
  ])("a gistar.json: %s", async ([name, zones, cause]) => {
    const { files, error } = await stack.upload(`fenced/${name}/points.csv`, points, { analysis: "zones", zones });
    expect(files).toEqual(["error.json"]);
    expect(error.cause).toContain(cause);
  });
});

test.for([at("input/loop"), `s3://${other}/results/run`])(
  "a payload cannot have a function write to %s",
  async (results) => {
    const state = { run: "run", job: at("work/runs/run"), results, caught: {} };
    const reply = await invoke("fail", { job: state.job, state, context: { Execution: {}, State: {} } });
    expect(reply.errorMessage).toContain("may not write");
    expect(await store.list(results)).toEqual([]);
  },
);

test("dots in a key do not lead its results out of results/", async () => {
  await put("input/dots/gistar.json", COUNTING);
  await put("input/dots/../../up.csv", Buffer.from("1,1\n2,2\n"));
  expect((await stack.outcomes("dots/../../up.csv", 1))[0].csv).toBe("2\n");
  expect(await store.list(at("up.csv"))).toEqual([]);
});

test.for([[null], [[]], [{ inputs: [] }]])("the submit function refuses the payload %j in words", async ([payload]) => {
  expect((await invoke("submit", payload)).error.cause).toContain("cannot read its payload");
});

test("a listing is followed past its first page", async () => {
  const keys = Array.from({ length: 1_003 }, (_, index) => `paged/${1_000 + index} +%`);
  await mapConcurrently(keys, 8, (key) => put(key, new Uint8Array(1)));
  expect((await store.list(at("paged"))).map(({ location }) => location)).toEqual(keys.map(at));
});
