/** The tuned reader against the general one, which a scan for records takes, and against hyparquet. */
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { parquetReadObjects } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { afterEach, describe, expect, test, vi } from "vitest";
import { InputError } from "../../../lib/errors.ts";
import { formatOf } from "../../../lib/input/formats/index.ts";
import { KernelReader } from "../../../lib/input/formats/parquet/kernel-reader.ts";
import type { Table } from "../../../lib/input/table.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { scratchFolder } from "../../support/run.ts";
import { sql, tableOf, writerIn } from "./support.ts";

const { folder, write } = scratchFolder();
const copy = writerIn(folder);
const PYARROW = process.env.GISTAR_ENCODINGS ?? path.join(import.meta.dirname, "../../fixtures/encodings");
const PYARROW_FILES = fs.readdirSync(PYARROW).filter((name) => /(?<!ids)\.parquet$/.test(name));

afterEach(() => void vi.restoreAllMocks());

/** A column's values, and the text of some. */
async function read(table: Table, index: number, records: boolean) {
  const name = table.names[index];
  const values: number[] = [];
  const texts: string[] = [];
  await formatOf(table).scan({
    store: fileStore,
    table,
    piece: { start: 0, end: table.object.size, exact: true },
    columns: [{ index, name, type: name.startsWith("time") ? "time" : "number", format: table.values }],
    records,
    consumer: {
      progress() {},
      add(batch) {
        const own = batch.values[0].subarray(0, batch.length);
        if (!batch.irregular && !own.every(Number.isFinite))
          throw new Error(`${name} hides a value that is not finite.`);
        for (let row = 0; row < own.length; row++) {
          if (values.push(own[row]) % 37 === 0) texts.push(batch.text(index, row));
        }
      },
    },
  });
  return {
    values: Buffer.from(Float64Array.from(values, (value) => (Number.isNaN(value) ? Number.NaN : value)).buffer),
    texts,
  };
}

const floored = (ticks: bigint) => (value: bigint) => Number(value / ticks - (value % ticks < 0n ? 1n : 0n));
const PARSERS = {
  timestampFromMilliseconds: floored(1n),
  timestampFromMicroseconds: floored(1000n),
  timestampFromNanoseconds: floored(1_000_000n),
};

/** hyparquet's own cannot read an empty page. */
const CODECS = {
  ...compressors,
  LZ4_RAW: (input, length) => (length ? compressors.LZ4_RAW(input, length) : new Uint8Array()),
};

async function expectAgreement(file: string) {
  const table = await tableOf(file, {});
  const bytes = new Uint8Array(fs.readFileSync(file)).buffer;
  const objects = await parquetReadObjects({ file: bytes, compressors: CODECS, parsers: PARSERS });
  const taken = vi.spyOn(KernelReader.prototype, "numbers");
  for (const [index, name] of table.names.entries()) {
    const general = await read(table, index, true);
    expect(taken).not.toHaveBeenCalled();
    const tuned = await read(table, index, false);
    expect(taken).toHaveBeenCalled();
    taken.mockClear();
    expect([tuned.values.equals(general.values), tuned.texts], name).toEqual([true, general.texts]);
    const values = new Float64Array(new Uint8Array(tuned.values).buffer);
    // hyparquet multiplies a decimal by its unit, which may cost it the last bit.
    const slack = name.startsWith("decimal") ? 1e-12 : 0;
    const wrong = objects.findIndex((row, at) =>
      row[name] === null ? !Number.isNaN(values[at]) : !(Math.abs(Number(row[name]) - values[at]) <= slack),
    );
    expect([values.length, wrong], name).toEqual([objects.length, -1]);
  }
}

test.each(PYARROW_FILES)("every column of PyArrow's %s", (name) => expectAgreement(path.join(PYARROW, name)));

describe("DuckDB", () => {
  const NULLS = ["false", "hash(i, 9) % 3 = 0", "i // 9000 % 2 = 1", "i > 0"];
  const start = "TIMESTAMP '1969-12-20' + to_microseconds((hash(i) % 4e12)::BIGINT)";
  const KINDS = {
    few: "(hash(i) % 265)::INTEGER",
    runs: "(i // 700)::INTEGER",
    many: "(hash(i) % 4e9 - 2e9)::INTEGER",
    long: "(hash(i) // 2 - 4e18::BIGINT)::BIGINT",
    float: "(hash(i) % 1e6 / 7)::FLOAT",
    double: "hash(i) % 1e9 / 7 - 1e8",
    repeated: "hash(i) % 900 / 7",
    decimal: "(hash(i) % 1e8 / 1e6 - 50)::DECIMAL(12, 6)",
    time_ms: `(${start})::TIMESTAMP_MS`,
    time_us: start,
    time_ns: `(${start} + INTERVAL 50 YEAR)::TIMESTAMP_NS`,
  };
  const forms = ["uncompressed", "snappy", "gzip", "brotli", "zstd", "lz4_raw"].flatMap((codec) =>
    ["V1", "V2"].map((version) => [codec, version]),
  );
  const written = (turn: number, options: string, rows: number) => {
    const columns = Object.entries(KINDS).map(
      ([name, value], at) => `if(${NULLS[(at + turn) % NULLS.length]}, NULL, ${value}) AS "${name}"`,
    );
    return copy(`${turn}-${rows}.parquet`, `SELECT ${columns} FROM range(${rows}) t(i)`, options);
  };

  test.each(forms.map((form, turn) => [...form, turn >> 1] as const))(
    "every column in %s and %s",
    async (codec, version, turn) => {
      // The usual codecs get pages longer than a batch.
      const rows = ["snappy", "zstd"].includes(codec) ? 23_000 : 2500;
      await expectAgreement(await written(turn, `COMPRESSION ${codec}, PARQUET_VERSION ${version}`, rows));
    },
  );

  test("its files have the encodings that the kernel decodes", async () => {
    const file = await written(0, "PARQUET_VERSION V2", 9000);
    const found = (await sql(`SELECT DISTINCT encodings FROM parquet_metadata('${file}')`)).join();
    for (const encoding of ["DELTA_BINARY_PACKED", "BYTE_STREAM_SPLIT", "RLE_DICTIONARY"])
      expect(found).toContain(encoding);
  });

  test("values that the kernel leaves to the general conversion", async () => {
    const query = `SELECT ['inf', '-inf', 'nan', '1']::DOUBLE[] AS d, [1, 2, 3, 18446744073709551615]::UBIGINT[] AS u,
      ['infinity', '0001-01-01 (BC)', '12000-01-01', '2020-01-01']::TIMESTAMP[] AS t`;
    const file = await copy("odd.parquet", `SELECT unnest(d) AS d, unnest(u) AS u, unnest(t) AS time FROM (${query})`);
    const table = await tableOf(file, {});
    for (const index of table.names.keys())
      expect(await read(table, index, false)).toEqual(await read(table, index, true));
  });
});

test("a damaged page is refused by name, or read as the general reader reads it", async () => {
  const outcome = (table: Table, index: number, records: boolean) =>
    read(table, index, records).catch((error) => {
      expect(error).toBeInstanceOf(InputError);
      expect(error.problem).toMatch(/^bad\d+\.parquet is a .*Parquet file/);
      expect(error.problem).not.toMatch(/memory|unreachable/);
    });
  const changes = fc.tuple(
    fc.constantFrom(...PYARROW_FILES),
    fc.nat(),
    fc.nat(),
    fc.uint8Array({ minLength: 1, maxLength: 3 }),
  );
  const sound = new Map<string, { table: Table; chunks: number[][] }>();
  let [refused, agreed] = [0, 0];
  for (const [turn, [name, column, place, noise]] of fc
    .sample(changes, { numRuns: 300 * Number(process.env.GISTAR_FUZZ ?? 1), seed: 1 })
    .entries()) {
    const file = path.join(PYARROW, name);
    const chunks = `SELECT coalesce(dictionary_page_offset, data_page_offset)::INT, total_compressed_size::INT FROM parquet_metadata('${file}')`;
    const known = sound.get(name) ?? { table: await tableOf(file, {}), chunks: (await sql(chunks)) as number[][] };
    sound.set(name, known);
    const index = column % known.chunks.length;
    const [start, length] = known.chunks[index];
    const bytes = fs.readFileSync(file);
    bytes.set(noise, start + (place % (length - noise.length)));
    const object = await fileStore.stat(write(`bad${turn}.parquet`, bytes));
    const table = { ...known.table, name: `bad${turn}.parquet`, object } as Table;
    const [tuned, general] = [await outcome(table, index, false), await outcome(table, index, true)];
    if (tuned && general) expect(tuned, `${name}, ${table.names[index]}, turn ${turn}`).toEqual(general);
    if (!tuned) refused++;
    else if (general) agreed++;
  }
  expect(Math.min(refused, agreed)).toBeGreaterThan(50);
});
