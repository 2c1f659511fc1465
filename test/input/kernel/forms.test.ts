import fs from "node:fs";
import { expect, test } from "vitest";
import { detectTables } from "../../../lib/input/detect.ts";
import { resolveInputs } from "../../../lib/input/resolve.ts";
import type { Table, TextLayout, ValueFormat } from "../../../lib/input/table.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { describeWithRealData, realFile } from "../../support/real-data.ts";
import { readGenerally, scanInPieces, textOf } from "../../support/text-scan.ts";

const WHEN = Date.UTC(2016, 1, 29, 19, 5, 39);
const MINUTE = Date.UTC(2016, 1, 29, 19, 5);
const MIDNIGHT = Date.UTC(2016, 1, 29);
const NEW_YORK = { timezone: "America/New_York" };

/** The roles, the row, the values that it holds, and how to read it. */
const FORMS: [string, string, number[], Partial<ValueFormat>?][] = [
  ["lon lat", "-73.993896484375;40.750110626220703", [-73.993896484375, 40.7501106262207]],
  ["lon lat", '" -73.5";  +.5 ', [-73.5, 0.5]],
  ["lon lat", "-7.399389648437500000e+01;4.075E1", [-73.993896484375, 40.75]],
  ["lon lat", "-73,99;40,75", [-73.99, 40.75], { decimalComma: true }],
  ["lon lat", "987654.25;-0", [987_654.25, -0]],
  ["point", "(-73.984961999999996,40.769362000000001)", [-73.984962, 40.769362]],
  ["point", "[40.75, -73.99]", [-73.99, 40.75], { pointOrder: "latlon" }],
  ["point", "POINT (-73.99 40.75)", [-73.99, 40.75], { pointOrder: "latlon" }],
  ["zone", "161.0", [161]],
  ["weight", "-2.5", [-2.5]],
  ["time", "2016-02-29 19:05:39", [WHEN]],
  ["time", "2016-02-29T19:05:39.123456Z", [WHEN + 123]],
  ["time", "2016-03-01T00:35:39+05:30", [WHEN]],
  ["time", "2016-02-29 19:05:39 UTC", [WHEN]],
  ["time", "2016-03-13T06:59:59Z", [Date.UTC(2016, 2, 13, 1, 59, 59)], NEW_YORK],
  ["time", "2016-03-13T07:00:00Z", [Date.UTC(2016, 2, 13, 3)], NEW_YORK],
  ["time", "2016-03-13 02:30:00", [Date.UTC(2016, 2, 13, 2, 30)], NEW_YORK],
  ["time", "2/29/2016 7:05:39 PM", [WHEN], { dateOrder: "mdy" }],
  ["time", "02/29/16 12:00 AM", [MIDNIGHT], { dateOrder: "mdy" }],
  ["time", "29/02/2016 12:00 pm", [Date.UTC(2016, 1, 29, 12)], { dateOrder: "dmy" }],
  ["time", "29.02.2016 19:05", [MINUTE]],
  ["time", "2016/2/29", [MIDNIGHT]],
  ["time", "29-Feb-16 19:05:39", [WHEN]],
  ["time", "February 29, 2016 7:05 PM", [MINUTE]],
  ["time", "2016-02", [Date.UTC(2016, 1, 1)]],
  ["time", "1456772739.5", [WHEN + 500], { epoch: "seconds" }],
  ["time", "1456772739000", [WHEN], { epoch: "milliseconds" }],
  ["time", "1456772739999999999", [WHEN + 999], { epoch: "nanoseconds" }],
  ["time clock", "2016-02-29T00:00:00.000;19:05:39", [WHEN]],
  ["time clock", "20160229;1905", [MINUTE]],
];

function scanRow(roles: string, row: string, values?: Partial<ValueFormat>) {
  const names = [...roles.split(" "), "note"];
  return scanInPieces(textOf(`${row};x\n`, { names, values, layout: { separator: ";" } }));
}

test.for(FORMS)("the kernel itself reads %s from %s", async ([roles, row, expected, values]) => {
  const { found, general } = await scanRow(roles, row, values);
  expect(found.values).toEqual([expected]);
  expect(general).toBe(0);
});

test.for(["", '""', " ", "NA", "NULL", "NaN", "\\N"])("the kernel itself counts '%s' as missing", async (mark) => {
  const reasons = { point: "missingLocation", zone: "missingLocation", time: "missingTime", weight: "missingWeight" };
  for (const [role, reason] of Object.entries(reasons)) {
    const { found, general } = await scanRow(role, mark);
    expect({ skipped: found.skipped, general }).toEqual({ skipped: { [reason]: 1 }, general: 0 });
  }
});

test.for([
  "2015-02-29 10:00:00",
  "1900-02-29 10:00:00",
  "2015-04-31 10:00:00",
  "2015-13-01 10:00:00",
  "2015-01-00 10:00:00",
  "2015-01-15 25:00:00",
  "2015-01-15 10:60:00",
  "2015-01-15 13:00:00 PM",
  "1/2/2015 10:00",
])("%s is malformed", async (time) => {
  expect((await scanRow("time", time)).found.skipped).toEqual({ malformed: 1 });
});

describeWithRealData("real files", () => {
  async function expectKernelAlone(location: string) {
    const [table] = await detectTables(fileStore, await resolveInputs(fileStore, [{ location }]), {
      needs: {
        place: "zone",
        preferCoordinates: true,
        degrees: true,
        time: !location.includes("arealm"),
        records: true,
      },
      settings: { event: "pickup", timezone: "UTC" },
    });
    const text = { store: fileStore, table: table as Table<TextLayout>, bytes: fs.readFileSync(location) };
    const { found, general } = await scanInPieces(text, 300_000);
    expect(found.values.length, location).toBeGreaterThan(0);
    expect(found.values, location).toEqual(readGenerally(text).values);
    expect(general, location).toBe(0);
  }

  test("the kernel itself reads every layout of the TLC", async () => {
    const names = fs.readdirSync(realFile("tlc/heads"));
    expect(names.length).toBeGreaterThan(10);
    for (const name of names) await expectKernelAlone(realFile(`tlc/heads/${name}`));
  });

  test.for([
    "tlc/yellow_tripdata_2015-01_head5000.csv",
    "course/point-hotzone.csv",
    "course/arealm10000.csv",
    "other/usgs_all_month_2025-05.csv",
  ])("the kernel itself reads %s", (name) => expectKernelAlone(realFile(name)));
});
