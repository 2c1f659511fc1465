import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { Random } from "../../../lib/sample/random.ts";
import { analyse } from "../../support/in-process.ts";
import { scratchFolder } from "../../support/run.ts";
import { FUZZ, scanInPieces, textOf } from "../../support/text-scan.ts";

const { write } = scratchFolder();

/** `units` × 10^−`places`, written out. */
function decimal(units: bigint, places: number) {
  const digits = units.toString().padStart(places + 1, "0");
  return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** The decimals just below and above the point halfway between `mantissa` / 2^`shift` and the next double. */
function aroundHalfway(mantissa: bigint, shift: number, places: number) {
  const below = ((2n * mantissa + 1n) * 10n ** BigInt(places)) >> BigInt(shift + 1);
  return [decimal(below, places), decimal(below + 1n, places)];
}

async function expectNearest(numbers: string[]) {
  const { found, general } = await scanInPieces(textOf(numbers.join("\n"), { names: ["weight"] }));
  expect(found.values.length).toBe(numbers.length);
  expect(numbers.filter((text, row) => !Object.is(found.values[row][0], Number(text)))).toEqual([]);
  return general / numbers.length;
}

test("numbers beside the halfway point of two doubles round to the nearer", { timeout: 60_000 * FUZZ }, async () => {
  for (let seed = 0; seed < FUZZ; seed++) {
    const random = new Random(seed);
    const numbers = Array.from({ length: 50_000 }, () => {
      const drawn = (BigInt(random.below(2 ** 26)) << 26n) + BigInt(random.below(2 ** 26));
      const fraction = random.below(10) ? drawn : random.pick([0n, 1n, 2n ** 52n - 1n, 2n ** 52n - 2n]);
      return aroundHalfway(2n ** 52n + fraction, 30 + random.below(45), 12 + random.below(10));
    });
    expect(await expectNearest(numbers.flat())).toBeLessThan(0.5);
  }
});

test("the sixteen-place decimals that come closest of all to a halfway point round to the nearer", async () => {
  // (2m + 1) / 2^(shift + 1) misses such a decimal by next to nothing if (2m + 1) × 5^16 is ±1, ±3, … modulo this.
  const numbers: string[] = [];
  for (let shift = 39; shift <= 52; shift++) {
    const modulus = 2n ** BigInt(shift + 1 - 16);
    let inverse = 1n;
    for (let step = 0; step < 6; step++) inverse = BigInt.asUintN(64, inverse * (2n - 5n ** 16n * inverse));
    for (let miss = -99n; miss < 100n; miss += 2n) {
      const odd = 2n ** 53n + 12_345n * modulus + (((miss * inverse) % modulus) + modulus);
      numbers.push(...aroundHalfway(odd >> 1n, shift, 16));
    }
  }
  expect(await expectNearest(numbers)).toBeLessThan(0.5);
});

test.for([0.01, 0.001])("a row on the edge of a cell of %f falls where DuckDB puts it", async (cell) => {
  const places = -Math.log10(cell);
  const lines = Array.from({ length: 60 }, (_, step) => step).flatMap((step) => {
    const edges = [74, 40.7].map((degrees) => BigInt(Math.round(degrees / cell) + step));
    const beside = (nudge: bigint) => edges.map((edge) => decimal(edge * 10n ** BigInt(15 - places) + nudge, 15));
    const forms = [edges.map((edge) => decimal(edge, places)), ...[-8n, -7n, -4n, -3n, 0n, 3n, 4n, 7n, 8n].map(beside)];
    return forms.map(([lon, lat]) => `-${lon},${lat}\n`);
  });
  const file = write(`edges-${cell}.csv`, `lon,lat\n${lines.join("")}`);

  const connection = await (await DuckDBInstance.create()).connect();
  const counted = await connection.runAndReadAll(
    `select floor(lon / ${cell}::double)::int, floor(lat / ${cell}::double)::int, count(*)::int
     from read_csv('${file}', header = true, columns = { lon: 'double', lat: 'double' }) group by all`,
  );
  connection.closeSync();

  const { rows, columns, summary } = await analyse(file, { analysis: "hotspots", cell, step: "all", top: "all" });
  const [x, y, value] = ["x", "y", "value"].map((name) => columns.indexOf(name));
  const cells = rows.filter((row) => row[value] !== 0).map((row) => [row[x], row[y], row[value]]);
  expect(cells.sort()).toEqual(counted.getRows().sort());
  expect(summary.generalReaderRows).toBe(0);
});

test("eastings and northings of any length round to the nearest", async () => {
  const random = new Random(1);
  const digits = (count: number) => Array.from({ length: count }, () => random.below(10)).join("");
  const numbers = Array.from({ length: 20_000 }, () => {
    const places = random.below(10);
    return `${random.pick(["", "-"])}${digits(4 + random.below(6))}${places ? "." : ""}${digits(places)}`;
  });
  expect(await expectNearest(numbers)).toBe(0);
});
