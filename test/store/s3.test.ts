import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { coalesced } from "../../lib/store/coalesce.ts";
import { s3Store } from "../../lib/store/s3.ts";
import { readBytes } from "../../lib/store/store.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { s3Server } from "../support/s3-server.ts";
import { casesCsv, town } from "../support/town.ts";

const { folder } = scratchFolder();
const server = await s3Server();
const { objects, seen, env } = server;

beforeEach(() => {
  seen.length = 0;
  server.refuse = () => undefined;
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  return () => vi.unstubAllEnvs();
});

describe("an upload in parts", () => {
  const bytes = randomBytes(45 * 2 ** 20);
  const partsSent = () => seen.filter(({ query }) => query.has("partNumber"));
  async function upload(key: string, options?: object) {
    const sink = await s3Store().create(`s3://bucket/${key}`, options);
    try {
      for (let at = 0; at < bytes.length; at += 2 ** 20) await sink.write(bytes.subarray(at, at + 2 ** 20));
      await sink.commit();
    } finally {
      await sink.discard();
    }
  }

  test("repeats a part that fails", async () => {
    const faults = [
      [503, "SlowDown"],
      [400, "RequestTimeout"],
    ];
    server.refuse = ({ query }) => (query.get("partNumber") === "2" ? faults.shift() : undefined);
    await upload("retried");
    expect(objects.get("retried").equals(bytes)).toBe(true);
    expect(partsSent()).toHaveLength(8);
  });

  test("has parts that suit the size of the whole", async () => {
    await upload("large", { size: 200e9 });
    expect(partsSent()[0].headers["content-length"]).toBe("20000000");
  });

  test("that is refused stops, says why and leaves no parts", async () => {
    server.refuse = ({ query }) => (query.has("partNumber") ? [403, "AccessDenied"] : undefined);
    await expect(upload("refused")).rejects.toThrow("You may not write s3://bucket/refused");
    expect(seen.at(-1)).toMatchObject({ method: "DELETE" });
    expect(partsSent().length).toBeLessThanOrEqual(4);
  });

  test("that is discarded never appears", async () => {
    const sink = await s3Store().create("s3://bucket/dropped");
    await sink.write(bytes);
    await vi.waitFor(() => expect(partsSent()).not.toEqual([]), 30_000);
    await sink.discard();
    expect([objects.has("dropped"), seen.filter(({ method }) => method === "DELETE").length]).toEqual([false, 1]);
  });

  test("lets the first stand, if asked to", async () => {
    objects.set("first", Buffer.from("1"));
    await upload("first", { once: true });
    expect(objects.get("first")).toHaveLength(1);
  });
});

describe("someone else's bucket", () => {
  objects.set("cases.csv", Buffer.from(casesCsv(town(1))));
  const run = (more: object = {}) => gistar(["hotspots", "s3://theirs/cases.csv"], { env: { ...env, ...more } });
  const signedOut = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
  const found = { code: 0, stdout: expect.stringMatching(/^rank,/) };

  test("that is public is read with no credentials, or without those at hand", async () => {
    server.refuse = ({ headers }) => (headers.authorization ? [403, "AccessDenied"] : undefined);
    expect(await run(signedOut)).toMatchObject(found);
    expect(await run()).toMatchObject({ code: 2, stderr: expect.stringContaining("AWS_NO_SIGN_REQUEST=YES") });
    expect(await run({ AWS_NO_SIGN_REQUEST: "YES" })).toMatchObject(found);
  });

  test("that is private asks for credentials", async () => {
    server.refuse = () => [403, "AccessDenied"];
    expect(await run(signedOut)).toMatchObject({ code: 2, stderr: expect.stringContaining("No AWS credentials") });
  });

  test("whose readers pay is read only when that is agreed to", async () => {
    server.refuse = ({ headers }) =>
      headers.authorization?.includes("x-amz-request-payer") ? undefined : [403, "AccessDenied"];
    expect(await run()).toMatchObject({ code: 2, stderr: expect.stringContaining("AWS_REQUEST_PAYER=requester") });
    expect(await run({ AWS_REQUEST_PAYER: "requester" })).toMatchObject(found);
  });

  test("under a key that a function may not use names the stack's setting", async () => {
    vi.stubEnv("AWS_LAMBDA_FUNCTION_NAME", "map");
    server.refuse = () => [403, "AccessDenied", "User is not authorized to perform: kms:Decrypt"];
    await expect(readBytes(s3Store(), "s3://theirs/cases.csv")).rejects.toThrow(
      /^The stack may not read.*Add the key to the stack's readableKeys/,
    );
  });
});

describe.for([80_000, 160_000, 1_000_000])("Parquet of %d rows in groups of 10,240", (rows) => {
  const file = `${folder}/${rows}.parquet`;
  test.for([
    ["hotspots", "--workers", "1"],
    ["hotspots", "--workers", "8", "--where", "a < 0.5"],
    ["range", "--rect", "8,50,8.01,50.01", "--workers", "2"],
  ])("takes a GET for each 4 MB and five, in %s %s %s", async ([analysis, ...flags]) => {
    if (!fs.existsSync(file)) {
      const numbers =
        "hash(i) % 1000000007 / 1e9 AS a, hash(i + 1) % 999 AS b, hash(i + 2) AS c, i % 7 AS d, i % 9 AS e";
      const event =
        "8 + hash(i + 3) % 100003 / 1e6 AS lon, 50 + hash(i + 4) % 100003 / 1e6 AS lat, TIMESTAMP '2021-03-01' + to_seconds(i) AS time";
      const database = await (await DuckDBInstance.create()).connect();
      await database.run(
        `COPY (SELECT ${numbers}, ${event} FROM range(${rows}) t(i)) TO '${file}' (ROW_GROUP_SIZE 10240)`,
      );
      objects.set(`${rows}.parquet`, fs.readFileSync(file));
    }
    const [local, remote] = await Promise.all(
      [file, `s3://bucket/${rows}.parquet`].map((input) => gistar([analysis, input, ...flags], { env })),
    );
    expect(remote, remote.stderr).toMatchObject({ code: 0, stdout: local.stdout });
    const [gets, { size }] = [seen.filter(({ method }) => method === "GET").length, fs.statSync(file)];
    expect(gets).toBeLessThanOrEqual(size / 4e6 + 5);
  });
});

test("coalesced reads give the bytes asked for, in whatever order", async () => {
  const whole = randomBytes(40 * 2 ** 20);
  const cuts = fc.uniqueArray(fc.nat(whole.length), { minLength: 2, maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(cuts, fc.nat(), async (places, seed) => {
      const sorted = places.toSorted((a, b) => a - b);
      const spans = sorted.slice(1).map((end, at) => [sorted[at], end]);
      const read = coalesced(
        async (start, end) => whole.subarray(start, end),
        spans.filter((_, at) => (at + seed) % 3 > 0),
      );
      const [order] = fc.sample(fc.shuffledSubarray([...spans, spans[0]]), { seed, numRuns: 1 });
      for (const [start, end] of order) expect(whole.subarray(start, end).equals(await read(start, end))).toBe(true);
    }),
    { seed: 15, numRuns: 40 },
  );
});
