import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { Random } from "../../../lib/sample/random.ts";
import { FUZZ, readGenerally, scanInPieces, type Text, textOf } from "../../support/text-scan.ts";
import { damage, drawFormat, drawTable, drawValue, quote } from "./draw.ts";

const TIMEOUT = 60_000 * FUZZ;

/** Strict equality tells 0 from −0, so the values are the same bit for bit. */
async function expectAgreement(text: Text, seed: number, splitSize?: number) {
  const expected = readGenerally(text);
  const scan = await scanInPieces(text, splitSize);
  if (!isDeepStrictEqual(scan.found, expected)) {
    const rows = ({ values, records }: typeof expected) => values.map((row, index) => [records[index], row]);
    expect(rows(scan.found), `seed ${seed}`).toEqual(rows(expected));
    expect(scan.found, `seed ${seed}`).toStrictEqual(expected);
  }
  const skipped = Object.values(expected.skipped).reduce((sum, count) => sum + count, 0);
  expect(scan.rowsRead, `seed ${seed}`).toBe(expected.values.length + skipped);
  expect(scan.ended, `seed ${seed}`).toBe(text.bytes.length);
  return { usable: expected.values.length, byKernel: scan.rowsRead - scan.general };
}

test("beside decimal commas, a time like 23.963 is no count of seconds", async () => {
  const values = { epoch: "seconds", decimalComma: true } as const;
  const text = textOf("23.963,x\n1456772739.963,x\n", { names: ["time", "note"], values });
  expect(await expectAgreement(text, 0)).toEqual({ usable: 1, byKernel: 1 });
});

test.for([["weight"], ["zone"], ["point"], ["time"], ["time", "clock"]].map((roles) => ({ roles })))(
  "the kernel reads $roles as the general reader does",
  { timeout: TIMEOUT },
  async ({ roles }) => {
    const totals = { usable: 0, byKernel: 0 };
    for (let seed = 0; seed < 40 * FUZZ; seed++) {
      const random = new Random(seed);
      const values = drawFormat(random);
      const lines = Array.from({ length: 300 }, () => {
        const fields = roles.map((role) => drawValue(random, role, values));
        return `${fields.map((field) => quote(random.below(5) ? field : damage(random, field)))},x\n`;
      });
      const { usable, byKernel } = await expectAgreement(
        textOf(lines.join(""), { names: [...roles, "note"], values }),
        seed,
      );
      totals.usable += usable;
      totals.byKernel += byKernel;
    }
    // The search is worth something only if it is the kernel that answers.
    expect(totals.usable).toBeGreaterThan(2000);
    expect(totals.byKernel).toBeGreaterThan(totals.usable / 2);
  },
);

test("the odd ones among numbers of one shape are read as the general reader does", { timeout: TIMEOUT }, async () => {
  for (let seed = 0; seed < 64 * FUZZ; seed++) {
    const random = new Random(seed);
    const digits = (count: number) => Array.from({ length: count }, () => random.below(10)).join("");
    const [sign, whole, decimalComma] = [seed & 1 ? "-" : "", 1 + ((seed >> 1) & 3), (seed & 8) > 0];
    const lines = Array.from({ length: 600 }, (_, row) => {
      const number = [...`${sign}${digits(whole)}${decimalComma ? "," : "."}${digits(random.below(17))}`];
      // The neighbours in ASCII of the digits, the sign and the two points, and a digit or nothing.
      if (row > 0 && !random.below(12)) number[random.below(7)] = random.pick([..."+,-./09:é", "", "11"]);
      return `${quote(number.join(""))},5\n`;
    });
    const text = textOf(lines.join(""), { names: ["weight", "note"], values: { decimalComma } });
    expect((await expectAgreement(text, seed)).byKernel).toBeGreaterThan(500);
  }
});

test("the kernel finds the general reader's rows, whatever the quotes", { timeout: TIMEOUT }, async () => {
  for (let seed = 0; seed < 400 * FUZZ; seed++) await expectAgreement(drawTable(new Random(seed), 40), seed);
});

test("tables of many windows and reads lose no row between them", { timeout: TIMEOUT }, async () => {
  for (let seed = 0; seed < 6 * FUZZ; seed++) await expectAgreement(drawTable(new Random(seed), 6000), seed);
});

test("any split size from one byte gives the same rows", { timeout: TIMEOUT }, async () => {
  for (let seed = 0; seed < 150 * FUZZ; seed++) {
    const random = new Random(seed);
    const text = drawTable(random, 12);
    for (const splitSize of [1, 2 + random.below(10), 12 + random.below(300)]) {
      await expectAgreement(text, seed, splitSize);
    }
  }
});

test("noise is read as the general reader reads it", { timeout: TIMEOUT }, async () => {
  for (let seed = 0; seed < 500 * FUZZ; seed++) {
    const random = new Random(seed);
    const alphabet = [...Buffer.from('112,,,"""\n\r \\'.slice(random.below(4))), random.below(256)];
    const bytes = Buffer.from(Array.from({ length: random.below(400) }, () => random.pick(alphabet)));
    const names = random.pick([
      ["zone"],
      ["note", "weight"],
      ["lon", "lat", "note"],
      ["weight", "note", "note", "note"],
    ]);
    await expectAgreement(textOf(bytes, { names }), seed, random.pick([undefined, 7]));
  }
});
