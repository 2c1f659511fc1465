import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { listRuns } from "../../lib/cloud/runs.ts";
import { collection, feature, square } from "../support/polygons.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { scratchFolder } from "../support/run.ts";
import * as stack from "./support/stack.ts";

const { at, outcomes, printed, put, store, upload } = stack;
const { folder, write } = scratchFolder();
const trips = await stack.sampleTrips(`${folder}/trips.csv`);
const others = await stack.sampleTrips(`${folder}/others.csv`, { seed: 2 });

async function runsOf(prefix: string) {
  return (await listRuns(stack.deployment, 1_000)).filter(({ label }) => label.startsWith(`input/${prefix}`));
}

function eventFor(key: string, etag: string) {
  const object = { key, size: trips.bytes.length, etag, sequencer: "0062E99A88DC407460" };
  return { source: "aws.s3", time: "2026-01-31T18:05:09Z", detail: { bucket: { name: stack.bucket }, object } };
}

describe.concurrent("an upload", () => {
  test("under an awkward key gives the laptop's bytes, files and the cost", async () => {
    const name = "day=2015-01-01 08:00/año [1]/a+b 100%25 %41*é.csv";
    const { csv, files, summary, run } = await upload(name, trips.file);
    expect(csv).toBe(trips.expected);
    expect(files).toEqual(["report.html", "result.csv", "result.geojson", "result.qml", "summary.json"]);
    expect(run).toMatch(/^\d{8}T\d{6}Z-[0-9a-f]{10}$/);
    expect(summary.inputs[0].names).toEqual([at(`input/${name}`)]);
    expect(summary.cloud.run).toBe(run);
    expect(summary.cloud.cost).toBeGreaterThan(0);
    expect(summary.cloud.gbSeconds).toBeGreaterThan(0);
    // It is small, so the plan function does all its rounds.
    const callers = stack.calls.filter(({ key }) => key?.includes(run)).map(({ by }) => by);
    expect([...new Set(callers)]).toEqual(["submit", "plan", "publish", "announce"]);
    expect(summary.cloud.requests).toMatchObject({ invocations: 4, transitions: 5 });
  });

  test("is not confused with another at the same time", async () => {
    const [one, two] = await Promise.all([upload("twins/a b.csv", trips.file), upload("twins/a+b.csv", others.file)]);
    expect(others.expected).not.toBe(trips.expected);
    expect([one.csv, two.csv]).toEqual([trips.expected, others.expected]);
  });

  test("under the same key makes a new run, and leaves the earlier result", async () => {
    await upload("again.csv", trips.file);
    await put("input/again.csv", others.bytes);
    expect((await outcomes("again.csv", 2)).map(({ csv }) => csv)).toEqual([trips.expected, others.expected]);
  });

  test("takes a filter, a grid and a mask from gistar.json, and does not run on the mask", async () => {
    const mask = collection([feature([square(-74.02, 40.7, 0.08)])]);
    const where = "passenger_count > 1";
    await put("input/some/gistar.json", {
      where,
      days: ["sat", "sun"],
      start: 2015,
      cell: "h3:8",
      mask: "land.geojson",
      step: "all",
    });
    await put("input/some/land.geojson", Buffer.from(mask));
    const { csv } = await upload("some/trips.csv", trips.file);
    const flags = ["--where", where, "--days", "sat,sun", "--start", "2015", "--cell", "h3:8", "--step", "all"];
    expect(csv).toBe(
      await printed("hotspots", trips.file, "--bbox", "nyc", ...flags, "--mask", write("land.geojson", mask)),
    );
    expect(await runsOf("some/")).toHaveLength(1);
  });

  test("gives findings with the names of a file beside it, and does not run on that", async () => {
    const names = collection([feature([square(-74.3, 40.4, 0.7)], { name: "The City" })]);
    await put("input/watch/gistar.json", {
      analysis: "anomalies",
      latest: true,
      cell: 0.01,
      step: "1d",
      names: "city.geojson",
    });
    await put("input/watch/city.geojson", Buffer.from(names));
    const { csv, summary } = await upload("watch/trips.csv", trips.file);
    const flags = [
      "--bbox",
      "nyc",
      "--latest",
      "--cell",
      "0.01",
      "--step",
      "1d",
      "--names",
      write("city.geojson", names),
    ];
    expect(csv).toBe(await printed("anomalies", trips.file, ...flags));
    expect(summary.finding).toContain("The City");
    expect(await runsOf("watch/")).toHaveLength(1);
  });

  test("takes the nearest gistar.json, over the stack's defaults", async () => {
    await put("input/outer/gistar.json", { step: "7d", top: 5 });
    await put("input/outer/inner/gistar.json", { cell: 0.02, inference: "normal" });
    const [outer, inner] = await Promise.all([
      upload("outer/plain/trips.csv", trips.file),
      upload("outer/inner/deep/trips.csv", trips.file),
    ]);
    expect(outer.csv).toBe(await printed("hotspots", trips.file, "--bbox", "nyc", "--step", "7d", "--top", "5"));
    expect(inner.csv).toBe(await printed("hotspots", trips.file, "--bbox", "nyc", "--cell=0.02", "--inference=normal"));
  });

  test("can be counted into zones that lie in the bucket", async () => {
    const zones = write("boxes.csv", "-74.02,40.70,-73.97,40.75\n-73.99,40.74,-73.93,40.80\n");
    await put("zones/boxes.csv", fs.readFileSync(zones));
    const { csv } = await upload("zoned/trips.csv", trips.file, { analysis: "zones", zones: "/zones/boxes.csv" });
    expect(csv).toBe(await printed("zones", trips.file, "--zones", zones));
  });

  test("beside a broken gistar.json fails by name, and works once that is mended", async () => {
    await put("input/broken/gistar.json", Buffer.from('{ "step": "1h", }'));
    const { error, files, state } = await upload("broken/first.csv", trips.file);
    expect({ files, state }).toEqual({ files: ["error.json"], state: "failed" });
    expect(error).toMatchObject({ error: "InputError", remedy: expect.stringContaining("one JSON object") });
    expect(error.cause).toContain(`${at("input/broken/gistar.json")}: It is not JSON`);
    expect((await upload("broken/second.csv", trips.file, {})).csv).toBe(trips.expected);
  });

  test("that holds no events fails by name, and is not tried again", async () => {
    const { error, files, run } = await upload("people.csv", write("people.csv", "name,colour\nAda,red\nBo,blue\n"));
    expect(files).toEqual(["error.json"]);
    expect(error).toMatchObject({ run, error: "InputError", cause: expect.stringContaining("people.csv") });
    expect(error.remedy).toMatch(/--\w+/);
    expect(stack.calls.filter(({ by, key }) => by === "plan" && key?.endsWith(`${run}/request.json`))).toHaveLength(1);
  });

  test("that was deleted before its event came fails by name", async () => {
    await stack.invoke("submit", eventFor("input/gone+by.csv", "0123456789abcdef0123456789abcdef"));
    const [{ error }] = await outcomes("gone by.csv", 1);
    expect(error).toMatchObject({ error: "InputError", cause: expect.stringContaining("input/gone by.csv") });
  });

  test("whose event comes three times makes one run", async () => {
    await upload("echo.csv", trips.file);
    const event = eventFor("input/echo.csv", (await store.stat(at("input/echo.csv")))?.version.slice(1, -1) ?? "");
    const replies = await Promise.all([stack.invoke("submit", event), stack.invoke("submit", event)]);
    await outcomes("echo.csv", 2);
    replies.push(await stack.invoke("submit", event));
    expect(new Set(replies.map(({ started }) => started.run)).size).toBe(1);
    expect(await runsOf("echo.csv")).toHaveLength(2);
  });
});

test("only data below input/ starts a run, so nothing that a run writes can", async () => {
  await put("input/quiet/folder/", new Uint8Array());
  await put("input/quiet/_SUCCESS", new Uint8Array());
  for (const clutter of [".DS_Store", "README.md", "_SUCCESS", ".part-0.csv.crc", "_temporary/0/part-0.csv"])
    await put(`input/quiet/${clutter}`, trips.bytes);
  await put("input/quiet/gistar.json", {});
  await put("inputs/quiet.csv", trips.bytes);
  const before = await listRuns(stack.deployment, 1_000);
  const { run } = await upload("quiet/trips.csv", trips.file);
  const after = await listRuns(stack.deployment, 1_000);
  expect(after.map((each) => each.run).sort()).toEqual([run, ...before.map((each) => each.run)].sort());
  expect((await runsOf("quiet/")).map(({ label }) => label)).toEqual(["input/quiet/trips.csv"]);
});

test("a run of over 100 mappers gives the same bytes, and is logged and measured", async () => {
  const splitSize = Math.floor(trips.bytes.length / 104);
  const { csv, summary, run } = await upload("many/trips.csv", trips.file, { splitSize, reducers: 3 });
  expect(csv).toBe(trips.expected);
  expect(summary.tasks.map).toBeGreaterThan(100);

  const own = stack.calls.filter(({ key }) => key?.includes(run) || key === "input/many/trips.csv");
  const writes = own.filter(({ action }) => action === "s3:PutObject").length;
  expect(summary.cloud.requests.s3Writes).toBe(writes);
  expect(summary.cloud.requests.s3Reads / (own.length - writes)).toBeCloseTo(1, 1);

  await stack.expectLogged("map", { message: "Finished a task", run, stage: "map", task: 100 });
  await stack.expectLogged("publish", {
    _aws: expect.anything(),
    run,
    RowsRead: summary.rowsRead,
    RowsSkipped: summary.rowsRead - summary.rowsUsed,
    BytesRead: trips.bytes.length,
    "Seconds.map": summary.seconds.map,
  });
});

describeWithRealData("real trips", () => {
  test("give the laptop's bytes with at least 8 mappers and 2 reducers", async () => {
    const file = realFile("course/yellow_trip_sample_100000.csv");
    const { csv, summary } = await upload("course/trips.csv", file, { splitSize: "2MB", reducers: 2 });
    expect(csv).toBe(await printed("hotspots", file, "--bbox", "nyc"));
    expect(summary.tasks.map).toBeGreaterThanOrEqual(8);
    expect(summary.tasks.reduce).toBeGreaterThanOrEqual(2);
  });

  test("in Parquet with zone ids get the taxi zones that a gistar.json names", async () => {
    const [file, zones] = [realFile("tlc/green_tripdata_2021-01.parquet"), realFile("tlc/taxi_zones.geojson")];
    await put("zones/taxi.geojson", fs.readFileSync(zones));
    const settings = { zones: "../../zones/taxi.geojson", reducers: 3 };
    const { csv } = await upload("green/green_tripdata_2021-01.parquet", file, settings);
    expect(csv).toBe(await printed("hotspots", file, "--zones", zones, "--bbox", "nyc"));
  });
});
