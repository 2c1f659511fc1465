import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { text } from "node:stream/consumers";
import zlib from "node:zlib";
import { CreateBucketCommand, S3Client } from "@aws-sdk/client-s3";
import { DuckDBInstance } from "@duckdb/node-api";
import { describe, expect, test } from "vitest";
import { RESULT_FILES } from "../../lib/answer.ts";
import { awsClient } from "../../lib/store/aws.ts";
import { writeBytes } from "../../lib/store/store.ts";
import { zipOf } from "../input/detect/zip-writer.ts";
import { expectClose } from "../support/close.ts";
import { parseCsv } from "../support/csv.ts";
import { faultFile } from "../support/faults.ts";
import { collection, feature, square } from "../support/polygons.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { CLI, gistar, scratchFolder } from "../support/run.ts";
import * as stack from "./support/stack.ts";

const { at, printed, put, store } = stack;
const { folder, write } = scratchFolder();
const trips = await stack.sampleTrips(`${folder}/trips.csv`);
const few = await stack.sampleTrips(`${folder}/few.csv`, { rows: 300, seed: 3 });

const large = await stack.sampleTrips(`${folder}/large.csv`, { rows: 60_000 });

const squares = [0, 1, 2, 3].flatMap((x) => [0, 1, 2, 3].map((y) => [-74.03125 + x / 32, 40.6875 + y / 32]));
const features = squares.map(([x, y], id) => feature([square(x, y, 1 / 32)], { id, name: `Block ${id}` }));
const zones = write("zones.geojson", collection(features));

async function expectSameInCloud(...args: string[]) {
  const [local, cloud] = await Promise.all([printed(...args), printed(...args, "--cloud")]);
  expect(local).toMatch(/[1-9]/);
  expect(cloud).toBe(local);
}

async function listedRun(input: string) {
  const { rows } = JSON.parse(await printed("runs", "--format", "json"));
  return rows.find((row: { input: string }) => row.input === input);
}

describe.concurrent("--cloud prints the laptop's bytes for", () => {
  test.for([
    ["zones", "--zones", zones],
    ["range", "--rect", "-73.99,40.74,-73.97,40.76"],
    ["range-join", "--zones", zones, "--count"],
    ["distance", "--point", "-73.98,40.75", "--within", "500m"],
    ["distance-join", "--with", few.file, "--within", "100m", "--reducers", "2"],
    ["nearest", "--point", "-73.98,40.75", "--format", "table"],
    ["trends", "--bbox", "nyc", "--reducers", "3"],
    ["hotspots", "--inference", "permutation", "--weight", "passenger_count", "--reducers", "3"],
    ["hotspots", "--zones", zones, "--reducers", "3", "--format", "geojson"],
    ["hotspots", "--cell", "250m", "--where", "payment_type in (1, 3) and store_and_fwd_flag = 'N'", "--hours", "6-22"],
    ["hotspots", "--cell", "500ft", "--grid-crs", "EPSG:2263", "--cycle", "week", "--format", "geojson"],
    ["trends", "--cell", "h3:8", "--mask", zones, "--reducers", "3"],
    ["hotspots", "--cell", "auto", "--step", "auto"],
    ["areas", "--names", zones, "--reducers", "3", "--format", "geojson"],
    ["compare", "--split", "2015-01-16", "--cell", "0.01", "--names", "payment_type", "--reducers", "2"],
    ["compare", "--against", few.file, "--zones", zones, "--where", "passenger_count < 3"],
    ["anomalies", "--cell", "0.01", "--step", "1d", "--replicates", "499", "--format", "geojson"],
  ])("%s %s", ([analysis, ...flags]) => expectSameInCloud(analysis, trips.file, ...flags, "--split-size", "300kB"));

  describeWithRealData("each grid's known answer", () => {
    const cases = process.env.GISTAR_REAL_DATA
      ? JSON.parse(fs.readFileSync(realFile("expected/slices.json"), "utf8"))
      : [];
    test.for(["250m", "h3:8", "--mask"])("%s", async (word) => {
      const { arguments: given, rows } = cases.find((each: { arguments: string[] }) => each.arguments.includes(word));
      const args = given.map((each: string) => (each.includes("/") ? realFile(each) : each));
      const [local, cloud] = await Promise.all([printed(...args), printed(...args, "--cloud")]);
      expect(cloud).toBe(local);
      const found = parseCsv(cloud);
      for (const [index, row] of parseCsv(fs.readFileSync(realFile(rows), "utf8")).entries()) {
        for (const [name, text] of Object.entries(row)) {
          if (name === "h3") expect(found[index].h3).toBe(text);
          else expectClose(Number(found[index][name]), Number(text), name);
        }
      }
    });
  });

  test("months, which are scanned again with their own step", () =>
    expectSameInCloud("hotspots", faultFile("months-only.csv"), "--split-size", "40"));

  test("Parquet, gzip and zip in one call", async () => {
    const parquet = `${folder}/trips.parquet`;
    const database = await (await DuckDBInstance.create()).connect();
    await database.run(`COPY (FROM '${trips.file}') TO '${parquet}' (COMPRESSION zstd, ROW_GROUP_SIZE 2048)`);
    const packed = [write("a.csv.gz", zlib.gzipSync(trips.bytes)), write("b.zip", zipOf({ "b.csv": few.bytes }))];
    await expectSameInCloud("hotspots", parquet, ...packed, "--split-size", "100kB");
  });

  test("a folder whose list of files is staged, with its warnings", async () => {
    const [header, ...rows] = trips.bytes.toString().split("\n");
    const long = "n".repeat(200);
    for (let index = 0; index < 130; index++) write(`many/${long}${index}.csv`, `${header}\n${rows[index]}\n`);
    write("many/notes.pdf", "%PDF-1.7");
    const args = ["range", `${folder}/many`, "--rect", "-75,40,-73,41", "--count"];
    const [local, cloud] = await Promise.all([gistar(args), gistar([...args, "--cloud"])]);
    expect(cloud.stdout, cloud.stderr).toBe(local.stdout);
    expect(Number(local.stdout)).toBeGreaterThan(100);
    expect(cloud.stderr).toMatch(/Warning: .*notes\.pdf/);
    expect(stack.calls).toContainEqual(
      expect.objectContaining({ by: "submit", key: expect.stringMatching(/^work\/inputs/) }),
    );
  });

  test("a prefix in a further readable bucket", async () => {
    await awsClient(S3Client, {}).send(new CreateBucketCommand({ Bucket: "shared-data" }));
    await writeBytes(store, "s3://shared-data/month/trips.csv", trips.bytes);
    expect(await printed("hotspots", "s3://shared-data/month/", "--bbox", "nyc", "--cloud")).toBe(trips.expected);
  });
});

describe.concurrent("--cloud", () => {
  test("uploads a large file in parts, and not again; gistar runs then lists and prints the run", async () => {
    const args = ["hotspots", large.file, "--bbox", "nyc", "--cloud"];
    const first = await gistar([...args, "--out", `${folder}/first`]);
    expect(first).toMatchObject({ stdout: large.expected, stderr: expect.stringMatching(/^Uploading\nPlanning\n/) });
    const copy = (await store.list(at("work/inputs"))).find(({ location }) => location.endsWith("/large.csv"));
    expect(copy?.version).toMatch(/-2"$/);

    const { cloud } = JSON.parse(fs.readFileSync(`${folder}/first/summary.json`, "utf8"));
    expect(await listedRun(large.file)).toMatchObject({ run: cloud.run, state: "succeeded", cost: cloud.cost });
    expect(await printed("runs", cloud.run, "--out", `${folder}/second`)).toBe(large.expected);
    expect(fs.readdirSync(`${folder}/second`).sort()).toEqual([...RESULT_FILES].sort());
    expect(await gistar(args)).toMatchObject({ stdout: large.expected, stderr: expect.stringMatching(/^Planning\n/) });
  });

  test("says of wrong input what the laptop says, and so does gistar runs", async () => {
    const file = write("people.csv", "name,colour\nAda,red\nBo,blue\n");
    const [local, cloud] = await Promise.all([gistar(["hotspots", file]), gistar(["hotspots", file, "--cloud"])]);
    expect(cloud).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(local.stderr) });
    const { run, state } = await listedRun(file);
    expect(state).toBe("failed");
    expect(await gistar(["runs", run])).toEqual(local);
  });

  test("says on Ctrl-C how to follow or stop the run, and --stop stops it", async () => {
    await put("held/trips.csv", trips.bytes);
    let release = () => {};
    const released = new Promise<undefined>((resolve) => {
      release = () => resolve(undefined);
    });
    await stack
      .meddling(
        ({ by, key }) => (by === "plan" && key === "held/trips.csv" ? released : undefined),
        async () => {
          const child = spawn(process.execPath, [CLI, "hotspots", at("held/trips.csv"), "--cloud"]);
          const stderr = text(child.stderr);
          await stack.eventually(() =>
            expect(stack.calls).toContainEqual(expect.objectContaining({ by: "plan", key: "held/trips.csv" })),
          );
          child.kill("SIGINT");
          expect(await once(child, "exit")).toEqual([130, null]);
          const { run, state } = await listedRun(at("held/trips.csv"));
          expect(state).toBe("running");
          expect(await stderr).toContain(`Stop it:   gistar runs ${run} --stop`);

          await printed("runs", run, "--stop");
          // LocalStack stops an execution only once its running tasks have ended.
          release();
          await stack.eventually(async () => expect((await listedRun(at("held/trips.csv"))).state).toBe("stopped"));
          expect(await gistar(["runs", run])).toMatchObject({
            code: 1,
            stderr: expect.stringContaining("was stopped"),
          });
        },
      )
      .finally(release);
  });
});

test.concurrent.for([
  [["hotspots", few.file, "--cloud", "--stack", "Nowhere"], /no stack "Nowhere" in us-east-1.*npx cdk deploy/],
  [["runs", "--stack", "Nowhere"], /no stack "Nowhere"/],
  [["runs", "--stack", "CDKToolkit"], /has no output StateMachineArn/],
  [["runs", "20200101T000000Z-0000000000"], /has no run.*List them with gistar runs/],
  [["runs", "no such run"], /has no run/],
  [["hotspots", "s3://elsewhere/trips.csv", "--cloud"], /may not read "s3:\/\/elsewhere\/trips.csv".*readableBuckets/],
  [["hotspots", "s3://elsewhere/trips.csv"], /no bucket named elsewhere/],
  [["hotspots", at("absent.csv")], /no object or prefix/],
] as const)("gistar %j exits with 2", async ([args, message]) => {
  expect(await gistar([...args])).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
});

test("a listing so large that the functions write it in parts prints the laptop's bytes", async () => {
  await expectSameInCloud("range", large.file, "--rect", "-180,-90,180,90");
  const inParts = (await store.list(at("results/_cloud/large.csv"))).filter(({ version }) => version.includes("-"));
  expect(inParts.map(({ location }) => location.split("/").at(-1))).toEqual(["result.csv", "result.geojson"]);
});

test("the local command reads objects, prefixes and globs in S3, and writes there", async () => {
  await put("lake/2015/a b+c.csv", trips.bytes);
  await put("lake/2015/_SUCCESS", new Uint8Array());
  for (const input of ["lake/2015/a b+c.csv", "lake", "lake/*/*.csv", "lake/2015/a*"]) {
    const flags = ["--bbox", "nyc", "--split-size", "200kB", "--workers", "2", "--out", at("reports/")];
    expect(await printed("hotspots", at(input), ...flags)).toBe(trips.expected);
  }
  expect(await stack.textAt(at("reports/result.csv"))).toBe(trips.expected);
});
