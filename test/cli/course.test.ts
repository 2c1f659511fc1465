import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { gistar, scratchFolder } from "../support/run.ts";

const { folder, write } = scratchFolder();
const points = write("points.csv", "-1,1\n-2,2\n-2,2\n-9,9\n");
const rectangles = write("rectangles.csv", "-3,0,0,3\n-20,20,-30,30\n-10,1.50,-2,10\n-3,0,0,3\n");
const linesOf = (file: string) => fs.readFileSync(file, "utf8").trimEnd().split(/\r?\n/);

async function course(name: string, ...tasks: string[][]) {
  const out = path.join(folder, name);
  const { code, stderr } = await gistar(["course", out, ...tasks.flat()]);
  expect(code, stderr).toBe(0);
  return tasks.map((_, index) => {
    expect(fs.readdirSync(out + index).sort()).toEqual(["_SUCCESS", "part-00000.csv"]);
    return linesOf(`${out}${index}/part-00000.csv`);
  });
}

test("several tasks, named in any case, each write their folder", async () => {
  expect(
    await course(
      "several",
      ["rangequery", points, "-2,2,0,0"],
      ["rangejoinquery", points, rectangles],
      ["distancequery", points, "-2,1", "1"],
      ["distancejoinquery", points, points, "0"],
      ["HotZoneAnalysis", points, rectangles],
    ),
  ).toEqual([
    ["rangequery", "3"],
    ["rangejoinquery", "9"],
    ["distancequery", "3"],
    ["distancejoinquery", "6"],
    ['"-10,1.50,-2,10",3', '"-3,0,0,3",6'],
  ]);
});

test("an earlier output is replaced, and any other folder is left alone", async () => {
  write("again0/part-00000-5f2c.csv", "old");
  write("again0/._SUCCESS.crc", "old");
  expect(await course("again", ["rangequery", points, "0,0,1,1"])).toEqual([["rangequery", "0"]]);

  const thesis = write("mine0/thesis.txt", "years of work");
  const { code, stderr } = await gistar(["course", path.join(folder, "mine"), "rangequery", points, "0,0,1,1"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("thesis.txt")]);
  expect(fs.readdirSync(path.dirname(thesis))).toEqual(["thesis.txt"]);
});

test.each([
  [["knnquery", points], /no task "knnquery".*rangequery/],
  [["distancequery", points, "1,1"], /too few arguments.*POINTS x,y d/],
  [["rangequery", points, "hotcellanalysis", points], /too few arguments/],
  [["distancequery", points, "1,1", "-1"], /distancequery.*cannot be "-1"/],
  [["rangequery", "absent.csv", "0,0,1,1"], /absent\.csv/],
  [["--fast"], /Unknown option '--fast'/],
])("a wrong last task leaves no output of the first: %j", async (words, message) => {
  const out = path.join(folder, "wrong");
  const { code, stderr } = await gistar(["course", out, "rangequery", points, "0,0,1,1", ...words]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(fs.existsSync(`${out}0`)).toBe(false);
});

describeWithRealData("the staff's answers", () => {
  const file = (name: string) => realFile(`course/${name}.csv`);

  test("hot zones", async () => {
    const [lines] = await course("zones", ["hotzoneanalysis", file("point-hotzone"), file("zone-hotzone")]);
    expect(lines).toEqual(linesOf(file("hotzone-example-answer")));
  });

  test("hot cells, of which two tie", async () => {
    const [lines] = await course("cells", ["hotcellanalysis", file("yellow_trip_sample_100000")]);
    const staff = linesOf(file("hotcell-example-answer-withZscore-sample")).map((line) => line.split(",", 3).join());
    const untied = (all: string[]) => all.toSpliced(10, 2, ...all.slice(10, 12).sort());
    expect(untied(lines)).toEqual(untied(staff));
  });
});
