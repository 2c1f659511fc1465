import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { listRuns } from "../../lib/cloud/runs.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { scratchFolder } from "../support/run.ts";
import { casesCsv, GIVEN, repeated, town } from "../support/town.ts";
import { listen } from "./support/listening.ts";
import * as stack from "./support/stack.ts";

const { at, eventually, printed, put, store, textAt } = stack;
const { folder: scratch, write } = scratchFolder();
const { messagesOf, eventsOf } = await listen("watch");
const [a, b, c, d] = [1, 2, 3, 4].map((seed) => Buffer.from(casesCsv(town(seed, { count: 400 * seed }))));
const WATCH = { scope: "folder", settle: 0, bbox: null, ...GIVEN };
const FLAGS = ["--cell", "0.01", "--step", "1d"];

async function runsOf(folder: string) {
  return (await listRuns(stack.deployment, 1_000)).filter(({ label }) => label === `input/${folder}/`);
}

/** A folder in the bucket, and its like on this machine. */
async function watched(folder: string, settings: object = {}) {
  await put(`input/${folder}/gistar.json`, { ...WATCH, ...settings });
  const latest = async () => JSON.parse(await textAt(at(`results/${folder}/latest.json`)));
  const idle = async () => expect((await runsOf(folder)).map(({ state }) => state)).not.toContain("running");
  return {
    latest,
    add(name: string, bytes: Uint8Array) {
      write(`${folder}/${name}`, bytes);
      return put(`input/${folder}/${name}`, bytes);
    },
    remove(name: string) {
      fs.rmSync(`${scratch}/${folder}/${name}`);
      return store.remove(at(`input/${folder}/${name}`));
    },
    /** Waits until `latest.json` names the laptop's result and nothing runs. Gives its summary. */
    async settled(analysis = "hotspots", ...flags: string[]) {
      const expected = await printed(analysis, `${scratch}/${folder}`, ...FLAGS, ...flags);
      return eventually(async () => {
        await idle();
        const { results } = (await latest()).analyses.find((each) => each.analysis === analysis);
        expect(await textAt(`${results}/result.csv`)).toBe(expected);
        return JSON.parse(await textAt(`${results}/summary.json`));
      });
    },
    failed: () =>
      eventually(async () => {
        await idle();
        const failed = (await runsOf(folder)).filter(({ state }) => state === "failed");
        expect(failed).toHaveLength(1);
        return failed[0];
      }),
  };
}

describe.concurrent("a watched folder", () => {
  test("ends on the laptop's result, scans only what is new, and follows a replaced and a deleted file", async () => {
    const folder = await watched("growing");
    for (const [name, bytes] of Object.entries({ "c.csv": c, "a.csv": a, "deep/b.csv": b }))
      await folder.add(name, bytes);
    const three = await folder.settled();
    expect(three.inputs[0].tables).toBe(3);
    expect(await folder.latest()).toMatchObject({
      formatVersion: 1,
      run: three.cloud.run,
      results: at(`results/growing/${three.cloud.run}`),
      headline: expect.stringMatching(/^The hottest is the cell .* on \w+ \d+ \w+ 2021 \(\d+ events\)/),
    });

    await folder.add("d.csv", d);
    expect(await folder.settled()).toMatchObject({ bytesScanned: d.length, bytesRead: three.bytesRead + d.length });

    await folder.remove("c.csv");
    await folder.add("a.csv", b.subarray(0, b.indexOf("\n", 9_000) + 1));
    const last = await folder.settled();
    expect(last.bytesScanned).toBe(b.indexOf("\n", 9_000) + 1);
    expect(last.inputs[0].tables).toBe(3);
  });

  test("takes files that come at once and twice, among clutter", async () => {
    const folder = await watched("crowded");
    const files = Object.entries({ "a.csv": a, "b.csv": b, "c.csv": c });
    const clutter = [".DS_Store", "README.md", "_SUCCESS", ".a.csv.crc", "_temporary/0/part.csv"];
    await Promise.all(
      [...files, ...files, ...clutter.map((name) => [name, d] as const)].map((file) => folder.add(...file)),
    );
    expect((await folder.settled()).rowsRead).toBe(2_400);
    expect((await runsOf("crowded")).map(({ state }) => state)).not.toContain("failed");
  });

  test("is left on its last good result by a file that cannot be read, which the failure names", async () => {
    const folder = await watched("spoilt", { notify: "never" });
    await folder.add("a.csv", a);
    const good = (await folder.settled()).cloud.run;
    await folder.add("people.csv", Buffer.from("name,colour\nAda,red\nBo,blue\n"));
    const { run, results } = await folder.failed();
    expect(JSON.parse(await textAt(`${results}/error.json`)).cause).toContain("input/spoilt/people.csv");
    expect((await folder.latest()).run).toBe(good);
    await eventually(async () => expect(await messagesOf(run)).toHaveLength(1));
    const [{ Subject, Message }] = await messagesOf(run);
    expect(Subject).toBe("gistar hotspots failed: input/spoilt/");
    expect(Message).toContain("people.csv");
    expect(await messagesOf(good)).toEqual([]);

    await folder.remove("people.csv");
    await folder.add("b.csv", b);
    expect((await folder.settled()).bytesScanned).toBe(b.length);
  });

  test("runs several analyses on one scan", async () => {
    const analyses = [{ analysis: "areas" }, { analysis: "anomalies" }, { analysis: "trends" }];
    const folder = await watched("several", { analyses, replicates: 99 });
    await folder.add("a.csv", c);
    const summaries = [
      await folder.settled("areas"),
      await folder.settled("anomalies", "--replicates", "99"),
      await folder.settled("trends"),
    ];
    expect(summaries.map(({ bytesScanned }) => bytesScanned)).toEqual([c.length, 0, 0]);
    expect(await folder.latest()).toMatchObject({ analysis: "areas", analyses });
  });

  test("tells the topic of an outbreak and not of a quiet day, and EventBridge of both", async () => {
    const settings = { analysis: "anomalies", latest: true, notify: "significant", names: "street" };
    const flags = ["--latest", "--names", "street"];
    const folder = await watched("cases", settings);
    await folder.add("history.csv", d);
    const quiet = await folder.settled("anomalies", ...flags);
    const label = "Mill Lane\u001b[2J\nReport: s3://elsewhere";
    await folder.add("today.csv", Buffer.from(casesCsv(repeated(25, { x: 7, y: 7, t: 41, label }))));
    const loud = await folder.settled("anomalies", ...flags);
    expect([quiet.significant, loud.significant]).toEqual([false, true]);

    const { run } = loud.cloud;
    await eventually(async () => expect(await messagesOf(run)).toHaveLength(1));
    const [{ Subject, Message, MessageAttributes }] = await messagesOf(run);
    expect(Subject).toBe("gistar anomalies found something: input/cases/");
    expect(Message).toMatch(
      /^One anomaly stands out\. That place, Mill Lane\\u001b\[2J Report: s3:\/\/elsewhere, had \d+ events/,
    );
    expect(Message.match(/^Report: .*/gm)).toEqual([`Report: ${at(`results/cases/${run}/report.html`)}`]);
    expect(MessageAttributes).toMatchObject({ state: { Value: "succeeded" }, significant: { Value: "true" } });
    expect(await messagesOf(quiet.cloud.run)).toEqual([]);
    for (const { cloud, significant } of [quiet, loud]) {
      const detail = { state: "succeeded", significant, results: at(`results/cases/${cloud.run}`) };
      await eventually(async () => expect(await eventsOf(cloud.run)).toMatchObject([{ source: "gistar", detail }]));
    }
    expect((await eventsOf(quiet.cloud.run))[0].detail.headline).toBe(quiet.finding);
  });

  test("counts a file that the map function scanned in ranges", async () => {
    const folder = await watched("ranges", { splitSize: 20_000, reducers: 2 });
    await folder.add("a.csv", d);
    expect((await folder.settled()).tasks.map).toBeGreaterThan(2);
    await folder.add("b.csv", a);
    expect((await folder.settled()).bytesScanned).toBe(a.length);
  });
});

test("a burst of 100 uploads takes a few runs, of which the newest covers them all", async () => {
  const folder = await watched("burst", { settle: 2 });
  for (const day of indexes(100)) await folder.add(`${day}.csv`, Buffer.from(casesCsv(town(day, { count: 20 }))));
  expect((await folder.settled()).inputs[0].tables).toBe(100);
  // Events that come late find the folder covered.
  await eventually(() =>
    expect(
      stack.calls.filter(({ by, key }) => by === "submit" && key === "input/burst/gistar.json").length,
    ).toBeGreaterThan(100),
  );
  expect((await runsOf("burst")).length).toBeLessThanOrEqual(5);
});

test("a stopped run is announced, and leaves its folder to the next upload", async () => {
  const folder = await watched("stopped", { settle: 20 });
  await folder.add("a.csv", a);
  const { run } = await eventually(async () => {
    const [first] = await runsOf("stopped");
    expect(first).toBeDefined();
    return first;
  });
  await printed("runs", run, "--stop");
  await eventually(async () => expect(await eventsOf(run)).toMatchObject([{ detail: { state: "stopped" } }]));

  await put("input/stopped/gistar.json", WATCH);
  await folder.add("b.csv", b);
  expect((await folder.settled()).inputs[0].tables).toBe(2);
  expect(await messagesOf(run)).toEqual([]);
});

test("several analyses of one upload share its scan, and --cloud --cache keeps counts too", async () => {
  await put("input/each/gistar.json", { ...GIVEN, bbox: null, analyses: [{ top: 3 }, { analysis: "areas" }] });
  await put("input/each/a.csv", a);
  const both = await stack.outcomes("each/a.csv", 2);
  const scanned = Object.fromEntries(both.map(({ summary }) => [summary.settings.analysis, summary.bytesScanned]));
  expect(scanned).toEqual({ hotspots: a.length, areas: 0 });

  const args = ["hotspots", write("own.csv", b), "--cloud", "--cache", `${scratch}/unused`, "--format", "json"];
  const [first, second] = [JSON.parse(await printed(...args)), JSON.parse(await printed(...args))];
  expect([first.summary.bytesScanned, second.summary.bytesScanned]).toEqual([b.length, 0]);
  expect(second.rows).toEqual(first.rows);
});
