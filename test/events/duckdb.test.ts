/** DuckDB is the judge of what a filter means. */
import { describe, expect, test } from "vitest";
import { Random } from "../../lib/sample/random.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { sql, writerIn } from "../input/parquet/support.ts";
import { analyse } from "../support/in-process.ts";
import { scratchFolder } from "../support/run.ts";
import { FUZZ } from "../support/text-scan.ts";

const { folder, write } = scratchFolder();
const copy = writerIn(folder);
const random = new Random(12);

const WORDS = [
  "THEFT",
  "theft",
  "Theft, petty",
  'say "hi"',
  "O'Hare",
  "50%",
  "a_b",
  "NA",
  "none",
  "Ünïcode",
  "😀 smile",
  "\uff5e",
  "two\nlines",
  "back\\slash",
  "007",
  "7",
];
const quote = (text: string) => `'${text.replaceAll("'", "''")}'`;
const two = (number: number) => String(number).padStart(2, "0");
const date = () => `2021-${two(1 + random.below(12))}-${two(1 + random.below(28))}`;

/** Each column's type, and a value of it as a field and as a literal. */
const COLUMNS: Record<string, { type: string; draw(row: number): string; literals(text: string): string[] }> = {
  kind: { type: "VARCHAR", draw: () => random.pick(WORDS), literals: (text) => [quote(text)] },
  "Other Kind": { type: "VARCHAR", draw: () => random.pick(WORDS), literals: (text) => [quote(text)] },
  code: { type: "VARCHAR", draw: (row) => `c${two(row >> 6)}-${random.below(9)}`, literals: (text) => [quote(text)] },
  count: {
    type: "BIGINT",
    draw: () => String(random.below(12) - 3),
    literals: (text) => [text, quote(text), `${text}.5`],
  },
  rising: { type: "BIGINT", draw: (row) => String(row >> 5), literals: (text) => [text] },
  fare: { type: "DOUBLE", draw: () => String((random.below(40) - 8) / 10), literals: (text) => [text, `${text}e0`] },
  big: { type: "BIGINT", draw: () => `900719925474099${random.below(10)}`, literals: (text) => [text] },
  paid: { type: "BOOLEAN", draw: () => random.pick(["true", "false"]), literals: (text) => [text] },
  seen: { type: "DATE", draw: date, literals: (text) => [quote(text), `date ${quote(text)}`] },
  closed: {
    type: "TIMESTAMP",
    draw: () => `${date()} ${random.pick(["00:00:00", "09:30:00", "18:00:05"])}`,
    literals: (text) => [quote(text), `timestamp ${quote(text)}`, quote(text.slice(0, 10))],
  },
};
const NAMES = Object.keys(COLUMNS);
const ROWS = 5000;

const field = (text: string) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const lines = indexes(ROWS).map((row) =>
  [row, 1.5, 2.5, ...NAMES.map((name) => (random.below(8) ? field(COLUMNS[name].draw(row)) : ""))].join(),
);
const csv = write("events.csv", `id,lon,lat,${NAMES}\n${lines.join("\n")}\n`);
const types = `id: 'BIGINT', lon: 'DOUBLE', lat: 'DOUBLE', ${NAMES.map((name) => `"${name}": '${COLUMNS[name].type}'`)}`;
await sql(
  `CREATE TABLE events AS FROM read_csv('${csv}', header = true, quote = '"', escape = '"', columns = {${types}})`,
);
const parquet = await copy("events.parquet", "FROM events", "ROW_GROUP_SIZE 2048");

const spelt = (name: string) => {
  const cased = random.pick([name, name.toUpperCase(), name.toLowerCase()]);
  return name.includes(" ") || random.below(3) === 0 ? `"${cased}"` : cased;
};

function pattern(name: string) {
  const characters = [...COLUMNS[name].draw(random.below(ROWS))].map((each) =>
    random.pick([each, each, each, each.toUpperCase(), "_", "%", "%"]),
  );
  const escapes = random.below(4) === 0;
  return (
    quote(characters.map((each) => (escapes && random.below(9) === 0 ? `!${each}` : each)).join("")) +
    (escapes ? " escape '!'" : "")
  );
}

function anyTest() {
  const name = random.pick(NAMES);
  const { type, draw, literals } = COLUMNS[name];
  const value = () => (random.below(40) ? random.pick(literals(draw(random.below(ROWS)))) : "null");
  const operator = random.pick(["=", "!=", "<>", "<", "<=", ">", ">="]);
  const not = random.pick(["", "not ", "NOT "]);
  const pairs = ['kind @ "Other Kind"', "count @ fare", "seen @ closed", "rising @ count"];
  const forms = [
    () => `${spelt(name)} ${operator} ${value()}`,
    () => `${value()}${operator} ${spelt(name)}`,
    () => `${spelt(name)} ${not}between ${value()} and ${value()}`,
    () => `${spelt(name)} ${not}in (${indexes(1 + random.below(4)).map(value)})`,
    () => `${spelt(name)} is ${not}null`,
    () =>
      type === "VARCHAR"
        ? `${spelt(name)} ${not}${random.pick(["like", "ILIKE"])} ${pattern(name)}`
        : random.pick(["paid", ...pairs]).replace("@", operator),
  ];
  return random.pick(forms)();
}

function anyFilter(depth: number): string {
  if (depth === 0 || random.below(4) === 0) return anyTest();
  if (random.below(5) === 0) return `not ${anyFilter(depth - 1)}`;
  const joined = `${anyFilter(depth - 1)} ${random.pick(["and", "or", "OR"])} ${anyFilter(depth - 1)}`;
  return random.below(2) ? `(${joined})` : joined;
}

async function kept(file: string, where: string) {
  try {
    const { rows, summary } = await analyse(file, { analysis: "range", rect: "0,0,9,9", where, splitSize: 150_000 });
    expect(summary.skipped.filtered ?? 0).toBe(ROWS - rows.length);
    // The kernel leaves numbers that lie halfway between two doubles to the general reader.
    if (!/big/i.test(where)) expect(summary.generalReaderRows).toBe(0);
    return rows.map(([id]) => Number(id));
  } catch (error) {
    if (!/--where keeps none/.test(String(error))) throw error;
    return [];
  }
}

const judged = async (from: string, where: string) =>
  (await sql(`SELECT id FROM ${from} WHERE ${where} ORDER BY id`)).map(([id]) => Number(id));

describe.each([
  ["CSV", csv],
  ["Parquet", parquet],
])("from %s", (_, file) => {
  const filters = indexes(120 * FUZZ).map(() => anyFilter(3));

  test("random filters keep the rows that DuckDB keeps", { timeout: 120_000 * FUZZ }, async () => {
    let telling = 0;
    for (const where of filters) {
      const expected = await judged("events", where);
      expect(String(await kept(file, where)), where).toBe(String(expected));
      if (expected.length > 0 && expected.length < ROWS) telling++;
    }
    expect(telling).toBeGreaterThan(0.7 * filters.length);
  });
});

test("Parquet's own types keep their meaning", async () => {
  const select = `SELECT id, lon, lat, fare::FLOAT AS single, fare::DECIMAL(20, 2) AS money, count::VARCHAR AS digits,
    if(id % 3 = 0, '', kind) AS blank, rising::UINTEGER * 20000000 AS unsigned, (closed::TIME) AS clock FROM events`;
  const file = await copy("typed.parquet", select, "ROW_GROUP_SIZE 2048");
  const filters = [
    "single = 0.1",
    "single <= 0.3",
    "single > 0.1e0",
    "money = 0.1",
    "money < -0.2",
    "digits < '10'",
    "blank = ''",
    "blank is null",
    "unsigned > 2500000000",
    "clock >= '9:30'",
  ];
  for (const where of filters) {
    const expected = await judged(`'${file}'`, where);
    expect(expected.length, where).toBeGreaterThan(0);
    expect(String(await kept(file, where)), where).toBe(String(expected));
  }
});
