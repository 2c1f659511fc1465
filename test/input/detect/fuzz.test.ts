import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../lib/errors.ts";
import { parseNumber } from "../../../lib/input/values/number.ts";
import { parsePoint } from "../../../lib/input/values/point.ts";
import { parseTime } from "../../../lib/input/values/time.ts";
import { scratchFolder } from "../../support/run.ts";
import { PLANE, read } from "./read.ts";

const { write } = scratchFolder();

/** GISTAR_FUZZ multiplies the number of cases. */
const runs = (count: number) => ({ seed: 20_150_115, numRuns: count * (Number(process.env.GISTAR_FUZZ) || 1) });

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** Ways to write an instant. Only the last has its day before its month, with slashes. */
const STYLES: ((time: Date) => string)[] = [
  (time) => time.toISOString(),
  (time) => time.toUTCString(),
  (time) => `${new Date(+time + 19_800_000).toISOString().slice(0, 19)}+05:30`,
  (time) => time.toLocaleString("en-US", { timeZone: "UTC" }),
  (time) => time.toLocaleString("de-DE", { timeZone: "UTC" }),
  (time) => time.toLocaleString("ja-JP", { timeZone: "UTC" }),
  (time) =>
    `${time.getUTCDate()}-${MONTHS[time.getUTCMonth()]}-${time.getUTCFullYear()} ${time.toISOString().slice(11, 19)}`,
  (time) => String(+time / 1000),
  (time) => String(+time),
  (time) => time.toLocaleString("en-GB", { timeZone: "UTC" }),
];
const instants = fc.integer({ min: 1e9, max: 2e9 }).map((seconds) => new Date(seconds * 1000));
const FORMAT = { decimalComma: false, timezone: "UTC", pointOrder: "lonlat" } as const;

test("a time that Node writes is read back", () => {
  fc.assert(
    fc.property(instants, fc.nat(STYLES.length - 1), (time, style) => {
      const text = STYLES[style](time);
      const epoch = text.length === 13 ? "milliseconds" : "seconds";
      const dateOrder = style === STYLES.length - 1 ? "dmy" : "mdy";
      expect(parseTime(text, { ...FORMAT, epoch, dateOrder })).toBe(+time);
      expect([+time, undefined]).toContain(parseTime(text, { ...FORMAT, epoch }));
    }),
    runs(1000),
  );
});

test("any text is a finite value or none", () => {
  const pieces = fc.constantFrom(..."0 1 2 12 31 99 2015 - / . , : T Z + e ( ) PM Jan POINT UTC".split(" "), " ");
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 14, size: "max" }), fc.boolean(), (text, decimalComma) => {
      const format = {
        ...FORMAT,
        decimalComma,
        epoch: "seconds",
        dateOrder: "dmy",
        timezone: "Asia/Kathmandu",
      } as const;
      expect(Number.isSafeInteger(parseTime(text, format) ?? 0)).toBe(true);
      expect([parseNumber(text, decimalComma) ?? 0, ...(parsePoint(text, format) ?? [])].every(Number.isFinite)).toBe(
        true,
      );
    }),
    runs(3000),
  );
});

const tables = fc.record({
  events: fc.array(
    fc.tuple(fc.integer({ min: -1_799_999, max: -1_000_000 }), fc.integer({ min: 1, max: 599_999 }), instants),
    {
      minLength: 2,
      maxLength: 60,
      size: "max",
    },
  ),
  style: fc.nat(STYLES.length - 1),
  separator: fc.constantFrom(",", ";", "\t", "|"),
  newline: fc.constantFrom("\n", "\r\n", "\r"),
  encoding: fc.constantFrom("utf8", "latin1", "utf16le"),
  order: fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }),
  notes: fc.array(fc.string({ unit: fc.constantFrom(...'ab é,;|\t"\n#'), maxLength: 12 }), { minLength: 1 }),
  title: fc.constantFrom("", "Events\n", "Events, all; 2015 | draft\n\n", "# from 2015-01-01\n# rows: 12\n"),
  decimalComma: fc.boolean(),
  quoteAll: fc.boolean(),
});

test("a table in any mixture of forms is read exactly, or stops for --date-order", async () => {
  await fc.assert(
    fc.asyncProperty(tables, async ({ events, style, separator, newline, order, notes, title, ...form }) => {
      const number = (value: number) => String(value / 10_000).replace(".", form.decimalComma ? "," : ".");
      const cell = (text: string) =>
        form.quoteAll || /["\n]/.test(text) || text.includes(separator) ? `"${text.replaceAll('"', '""')}"` : text;
      const rows = [
        ["Longitude", "Latitude", "Date", "Note", "Id"],
        ...events.map(([lon, lat, time], row) => [
          number(lon),
          number(lat),
          STYLES[style](time),
          notes[row % notes.length],
          `${row}`,
        ]),
      ];
      const text = title + rows.map((row) => order.map((index) => cell(row[index])).join(separator)).join(newline);
      const file = write("mixture.csv", Buffer.from(text, form.encoding));
      const isOpen = [3, 9].includes(style) && events.every(([, , time]) => time.getUTCDate() <= 12);
      const outcome = await read(file).catch((error) => error);
      if (isOpen && outcome instanceof InputError) return void expect(outcome.message).toMatch(/--date-order/);
      expect(outcome.events ?? outcome).toEqual(
        events.map(([lon, lat, time]) => [lon / 10_000, lat / 10_000, time.toISOString().slice(0, 19)]),
      );
    }),
    runs(200),
  );
});

test("a damaged file is read or refused, and never crashes", async () => {
  const forms = path.join(import.meta.dirname, "../../fixtures/forms");
  const names = fs.readdirSync(forms).filter((name) => !name.endsWith(".parquet"));
  const insertions = fc.oneof(fc.uint8Array({ maxLength: 3 }), fc.constantFrom(...',;\t"\n\r(#').map(Buffer.from));
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 1, 8, 60, 9999), insertions), {
    minLength: 1,
    maxLength: 5,
  });
  const asked = fc.constantFrom({}, PLANE, { event: "dropoff" } as const, { lon: "2", time: "1", weight: "3" });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...names), edits, asked, async (name, changes, settings) => {
      let bytes = fs.readFileSync(path.join(forms, name));
      for (const [place, removed, inserted] of changes) {
        const at = place % (bytes.length + 1);
        bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
      }
      await read(write("damaged", bytes), settings).catch((error) => {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).not.toMatch(/undefined|Cannot read/);
      });
    }),
    runs(500),
  );
});
