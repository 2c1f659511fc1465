import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseFormatted } from "../../lib/input/values/formatted.ts";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";
import { readGenerally, scanInPieces, textOf } from "../support/text-scan.ts";
import { lines, PLANE, read, repeated } from "./detect/read.ts";
import { writerIn } from "./parquet/support.ts";

const { folder, write } = scratchFolder();

const WEIGHED = { weight: "w", needs: { time: false } };

function table(amounts: string[], place = "1.5;2.5") {
  return write(
    "amounts.csv",
    lines(
      "lon;lat;w",
      amounts.map((amount) => `${place};${amount}`),
    ),
  );
}

async function weightsIn(file: string) {
  const { events, warnings, skipped } = await read(file, WEIGHED);
  return { weights: events.map((event) => event[2]), warnings, skipped };
}

const STYLES = [
  ["en-US", "USD", false],
  ["en-GB", "GBP", false],
  ["en-IN", "INR", false],
  ["de-CH", "CHF", false],
  ["de-DE", "EUR", true],
  ["fr-FR", "EUR", true],
  ["nl-NL", "EUR", true],
  ["pt-BR", "BRL", true],
  ["sv-SE", "SEK", true],
  ["pl-PL", "PLN", true],
] as const;

const cents = fc.oneof(fc.integer({ min: -1e6, max: 1e6 }), fc.integer()).map((count) => count / 100);

describe("a formatted number", () => {
  test.for(STYLES)("is read as %s writes it", ([locale, currency, decimalComma]) => {
    const styles = [
      {},
      { style: "currency", currency },
      { style: "currency", currency, currencySign: "accounting" },
    ] as const;
    const formats = styles.map((style) => new Intl.NumberFormat(locale, style));
    fc.assert(
      fc.property(cents, fc.constantFrom(...formats), (amount, { format }) => {
        expect(parseFormatted(format(amount), decimalComma), format(amount)).toBe(amount);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  test("has whole groups, one sign and one currency", () => {
    for (const text of [
      "1,23",
      "12,3456",
      "0,123",
      "1,234 567",
      "-5-",
      "(5",
      ")5(",
      "-(5)",
      "$5€",
      "5%",
      "$",
      "-",
      "1.2.3",
    ]) {
      expect(parseFormatted(text, false), text).toBeUndefined();
    }
  });

  test("is read by the kernel as by the general reader", async () => {
    const parts = fc.constantFrom(..."1 12 123 234 0 007 , . , . ' - ( ) $ € £ + e".split(" "), " ", "\u00a0");
    const noise = fc
      .sample(fc.array(parts, { minLength: 1, maxLength: 7 }), { seed: 1, numRuns: 20_000 })
      .map((some) => some.join(""));
    for (const [locale, decimalComma] of [
      ["en-US", false],
      ["de-DE", true],
    ] as const) {
      const { format } = new Intl.NumberFormat(locale);
      const usual = fc
        .sample(cents, { seed: 1, numRuns: 300 })
        .flatMap((amount) => [`${format(amount)} €`, `($${format(Math.abs(amount))})`]);
      const scan = async (fields: string[]) => {
        const shape = {
          names: ["weight", "note"],
          layout: { separator: ";" as const },
          values: { decimalComma, formatted: true },
        };
        const text = textOf(lines(fields.map((field) => `${field};x`)), shape);
        const { found, general } = await scanInPieces(text);
        expect(found).toStrictEqual(readGenerally(text));
        return general;
      };
      await scan(noise);
      expect(await scan(usual)).toBe(0);
    }
  }, 60_000);
});

describe("a column of weights", () => {
  test.for([
    [
      ["$1,234.50", "($20.00)", "$ -"],
      [1234.5, -20, 0],
    ],
    [
      ["1.234,50 €", "1.200 €", "20-"],
      [1234.5, 1200, -20],
    ],
    [
      ["1,234,567", "1,234"],
      [1_234_567, 1234],
    ],
    [
      ["1 234", "12'345"],
      [1234, 12_345],
    ],
    [
      ["1.234", "2.5"],
      [1.234, 2.5],
    ],
  ] as [string[], number[]][])("shows its own marks: %s", async ([amounts, weights]) => {
    expect(await weightsIn(table(amounts))).toEqual({ weights, warnings: [], skipped: {} });
  });

  test("may have its first separator far from the sample", async () => {
    const small = repeated(20_000, () => "12");
    const { weights, skipped } = await weightsIn(table([...small, "1,234.5", ...small, ...small]));
    expect([weights[20_000], skipped]).toEqual([1234.5, {}]);
  });

  test.for([
    ["1,234", "1.5;2.5", 1234],
    ["1.234", "1,5;2,5", 1234],
    ["1.234 €", "1.5;2.5", 1.234],
  ] as const)("that shows only %s follows the table, with a warning", async ([amount, place, weight]) => {
    expect(await weightsIn(table([amount], place))).toMatchObject({
      weights: [weight],
      warnings: [expect.stringContaining(`as ${weight}. If it means`)],
    });
  });

  test("in several currencies gets a warning", async () => {
    expect((await weightsIn(table(["$5", "€6"]))).warnings).toEqual([expect.stringMatching(/amounts in \$ and €/)]);
  });

  test("may be text in Parquet", async () => {
    const file = await writerIn(folder)("w.parquet", "SELECT 1.5 AS lon, 2.5 AS lat, '$1,234.50' AS w");
    expect((await weightsIn(file)).weights).toEqual([1234.5]);
  });
});

describe("coordinates", () => {
  test.for([
    ['Easting,Northing\n"429,093","434,957"', [429_093, 434_957], 1],
    ["x;y\n429.093;5.434.957", [429_093, 5_434_957], 0],
    ["x;y\n429 093,5;5 434 957,25", [429_093.5, 5_434_957.25], 0],
    ["x;y;depth\n429,093;434,957;1.5", [429_093, 434_957], 1],
    ["x;y;depth\n429,093;434,957;1,5", [429.093, 434.957], 0],
    ["x;y\n429.093;434.957", [429.093, 434.957], 0],
    ["x;y;depth\n13,405;52,520;1.5", [13.405, 52.52], 0],
    ["lon;lat\n13,405;52,520", [13.405, 52.52], 0],
  ] as const)("%j", async ([text, place, doubts]) => {
    const { events, warnings } = await read(write("places.csv", lines(text)), PLANE);
    expect([events, warnings.length]).toEqual([[place], doubts]);
  });
});

test("--where compares formatted numbers as numbers, and warns of a doubt", async () => {
  const filtered = async (amounts: string[]) =>
    (await analyse(table(amounts), { analysis: "range", rect: "0,0,5,5", count: true, where: "w > 1000" })).summary;
  expect(await filtered(["$900.00", "$1,200.00", "($5,000.00)"])).toMatchObject({
    count: 1,
    skipped: { filtered: 2 },
    warnings: [],
  });
  expect(await filtered(["900", "1,200"])).toMatchObject({ count: 1, warnings: [expect.stringMatching(/as 1200/)] });
});

test.each([
  ["brackets", "lon,lat\n(73.985),40.755\n(73.25),(1.5)\n"],
  ["a minus at the end", "lon;lat\n73,985-;40,755\n73,25-;1,5-\n"],
])("degrees may be negative by %s", async (_, text) => {
  const { events } = await read(write("signs.csv", text), { needs: { time: false } });
  expect(events).toEqual([
    [-73.985, 40.755],
    [-73.25, -1.5],
  ]);
});
