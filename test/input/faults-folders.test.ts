import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { faultFile } from "../support/faults.ts";
import { analyse } from "../support/in-process.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { zipOf } from "./detect/zip-writer.ts";

const { folder, write } = scratchFolder();
const COUNT = { analysis: "range", rect: "10,50,12,52", count: true };
const EVENTS = `time,lon,lat,2019\n${[1, 2, 3, 4, 5, 5].map((day) => `2020-03-0${day},10.${day},50.${day},=x\n`).join("")}`;
const PASSED_OVER = expect.arrayContaining([expect.stringMatching(/result of an earlier run: .*result\.csv/)]);
let copies = 0;

const countIn = async (inputs: string | string[]) => (await analyse(inputs, COUNT)).summary;
const filesIn = (within: string) => fs.readdirSync(within).map((name) => path.join(within, name));
const zipped = (within: string) =>
  write(
    `${copies++}.zip`,
    zipOf(Object.fromEntries(filesIn(within).map((file) => [`a/${path.basename(file)}`, fs.readFileSync(file)]))),
  );

test("a Hudi table gets the warning that old versions count", async () => {
  for (const input of [faultFile("hudi"), faultFile("hudi/*.parquet")]) {
    expect((await countIn(input)).warnings).toEqual([expect.stringMatching(/Hudi table.* deleted or rewritten count/)]);
  }
});

describe.each([
  ["hotspots", [], true],
  ["trends", ["--start", "2020-02-20"], true],
  ["hotspots", ["--zones", "ZONES", "--radius", "0"], true],
  ["zones", ["--zones", "ZONES"], true],
  ["range-join", ["--zones", "ZONES"], true],
  ["distance-join", ["--with", "EVENTS", "--within", "1"], true],
  ["range", ["--rect", "10,50,11,51", "--count"], true],
  ["range", ["--rect", "10,50,11,51"], false],
  ["nearest", ["--point", "10,50"], false],
])("the result of %s %j", (command, flags, hasOwnColumns) => {
  const out = path.join(folder, `out-${copies++}`);
  beforeAll(async () => {
    const files = { EVENTS: write("events.csv", EVENTS), ZONES: faultFile("ids-alike-as-numbers.geojson") };
    const { code, stderr } = await gistar([
      command,
      files.EVENTS,
      ...flags.map((flag) => files[flag] ?? flag),
      "--out",
      out,
    ]);
    if (code !== 0) throw new Error(stderr);
  });

  function besideEvents(...deleted: string[]) {
    const copy = path.dirname(write(`${copies++}/events.csv`, EVENTS));
    fs.cpSync(out, copy, { recursive: true, filter: (file) => !deleted.includes(path.basename(file)) });
    return copy;
  }

  test("is not given back as events, however it is named and whatever is left of it", async () => {
    const others = ["summary.json", "result.geojson", "report.html"];
    for (let gone = 0; gone <= (hasOwnColumns ? 3 : 2); gone++) {
      const copy = besideEvents(...others.slice(0, gone));
      const inShell = [
        filesIn(copy),
        filesIn(copy).filter((file) => file.endsWith(".csv")),
        [`${copy}/events.csv`, out],
      ];
      for (const inputs of [copy, `${copy}/*`, `${copy}/**/*.csv`, zipped(copy), ...inShell]) {
        expect(await countIn(inputs), `${inputs}`).toMatchObject({ count: 6, warnings: PASSED_OVER });
      }
    }
  });

  test("does not hide events that have taken its name", async () => {
    const copy = besideEvents();
    fs.writeFileSync(path.join(copy, "result.csv"), "lon,lat\n10.5,50.5\n");
    expect([(await countIn(copy)).count, (await countIn(zipped(copy))).count]).toEqual([7, 7]);
  });
});

test("a folder of only a result is refused, and the result is read when named as advised", async () => {
  const out = path.join(folder, "only");
  await gistar(["range", write("all.csv", EVENTS), "--rect", "10,50,10.25,51", "--out", out]);
  const { message } = await countIn(out).catch((error) => error);
  expect(await countIn(/To read that, name (.*) alone/.exec(message)?.[1] ?? "")).toMatchObject({
    count: 2,
    warnings: [],
  });
  expect((await countIn(`${folder}/onl*/result.csv`)).count).toBe(2);
  await expect(countIn(zipped(out))).rejects.toThrow(/only the result of an earlier run.* unpack it/);
});

test("a user's own result.csv is read, beside their own summary.json too", async () => {
  for (const name of ["events.csv", "result.csv"]) write(`own/${name}`, EVENTS);
  write("own/summary.json", '{"columns": ["time", "lon", "lat", "2019"]}');
  expect(await countIn(`${folder}/own/*.csv`)).toMatchObject({ count: 12, warnings: [] });
  expect((await countIn(`${folder}/own`)).count).toBe(12);
});
