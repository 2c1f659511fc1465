import fs from "node:fs";
import { expect, test } from "vitest";
import { expectClose } from "../support/close.ts";
import { parseCsv } from "../support/csv.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { gistar } from "../support/run.ts";

interface Case {
  arguments: string[];
  rows: string;
  summary: Record<string, number>;
}

const read = (name: string) => fs.readFileSync(realFile(name), "utf8");
const cases: Case[] = process.env.GISTAR_REAL_DATA ? JSON.parse(read("expected/index.json")) : [];

describeWithRealData("answers computed densely with NumPy", () => {
  test("there are some", () => expect(cases.length).toBeGreaterThan(0));

  test.each(cases.map((each) => [each.arguments.join(" "), each] as const))("%s", async (_, wanted) => {
    const { code, stdout, stderr } = await gistar([...wanted.arguments, "--format", "json"], { cwd: realFile(".") });
    expect(code, stderr).toBe(0);
    const { summary, rows } = JSON.parse(stdout);
    for (const [name, value] of Object.entries(wanted.summary)) expectClose(summary[name], value, name);
    expect(Object.values<number>(summary.skipped).reduce((a, b) => a + b, summary.rowsUsed)).toBe(summary.rowsRead);

    const expected = parseCsv(read(wanted.rows));
    expect(rows).toHaveLength(expected.length);
    for (const [index, row] of expected.entries()) {
      for (const [name, text] of Object.entries(row)) {
        if (name === "pattern") expect(rows[index].pattern, `row ${index}`).toBe(text);
        else expectClose(rows[index][name], Number(text), `${name} of row ${index}`);
      }
    }
    expect(summary.generalReaderRows).toBeLessThan(summary.rowsRead / 100);
  });
});
