import fs from "node:fs";
import { expect, test } from "vitest";
import { expectClose } from "../support/close.ts";
import { parseCsv } from "../support/csv.ts";
import { analyse } from "../support/in-process.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { gistar } from "../support/run.ts";

interface Case {
  arguments: string[];
  rows: string;
  summary?: Record<string, number>;
}

const read = (name: string) => fs.readFileSync(realFile(name), "utf8");
const casesIn = (name: string): Case[] => (process.env.GISTAR_REAL_DATA ? JSON.parse(read(`expected/${name}`)) : []);
const cases = [
  ...casesIn("index.json").map((each) => ({ ...each, arguments: [...each.arguments, "--inference", "normal"] })),
  ...casesIn("significance.json"),
  ...[...casesIn("slices.json"), ...casesIn("findings.json")].flatMap((each) =>
    [
      [],
      ["--workers", "1", "--split-size", "90kB", "--reducers", "1"],
      ["--workers", "3", "--split-size", "37kB", "--reducers", "7"],
    ].map((running) => ({ ...each, arguments: [...each.arguments, ...running] })),
  ),
];

describeWithRealData("answers computed densely with NumPy", () => {
  test("there are some", () => expect(cases.length).toBeGreaterThan(0));

  test.each(cases.map((each) => [each.arguments.join(" "), each] as const))("%s", async (_, wanted) => {
    const { code, stdout, stderr } = await gistar([...wanted.arguments, "--format", "json"], { cwd: realFile(".") });
    expect(code, stderr).toBe(0);
    const { summary, rows } = JSON.parse(stdout);
    for (const [name, value] of Object.entries(wanted.summary ?? {})) expectClose(summary[name], value, name);
    expect(Object.values<number>(summary.skipped).reduce((a, b) => a + b, summary.rowsUsed)).toBe(summary.rowsRead);

    const expected = parseCsv(read(wanted.rows));
    expect(rows).toHaveLength(expected.length);
    for (const [index, row] of expected.entries()) {
      for (const [name, text] of Object.entries(row)) {
        if (name === "pattern" || name === "h3") expect(rows[index][name], `row ${index}`).toBe(text);
        else expectClose(rows[index][name], Number(text), `${name} of row ${index}`);
      }
    }
    expect(summary.generalReaderRows).toBeLessThan(summary.rowsRead / 100);
  });

  test("the whole cube of crimes has as many cells at each confidence", async () => {
    const { rows } = await analyse(realFile("field/la_crime.csv"), { analysis: "hotspots", cell: 0.005, top: "all" });
    const cellsAt = (level: number) => rows.filter((row) => row.at(-1) === level).length;
    expect([99, 95, 90].map(cellsAt)).toEqual([16_434, 6967, 897]);
  });
});
