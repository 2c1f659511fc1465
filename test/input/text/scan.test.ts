import { describe, expect, test } from "vitest";
import { InputError } from "../../../lib/errors.ts";
import { WINDOW_BYTES } from "../../../lib/input/kernel/layout.ts";
import { LIMITS } from "../../../lib/limits.ts";
import { scanInPieces, scanOnePiece, textOf } from "../../support/text-scan.ts";

const names = ["weight", "note"];
const HEADER = "weight,note\n";

/** Each case's rows have the weights 1, 2, 3, …, and these notes. */
const CASES: [string, string, string[]][] = [
  ["LF", "1,a\n2,b\n3,c\n", ["a", "b", "c"]],
  ["CRLF", "1,a\r\n2,b\r\n3,c\r\n", ["a", "b", "c"]],
  ["CR", "1,a\r2,b\r3,c\r", ["a", "b", "c"]],
  ["no last line break", '1,a\n2,"b"', ["a", "b"]],
  ["blank lines", '\r\n1,a\n\n\r\n\r \n,\n"",""\n2,b\n\n', ["a", "b"]],
  ["characters of several bytes", "1,é\n2,€€\n3,😀\n", ["é", "€€", "😀"]],
  [
    "joined files, each with its mark and header",
    `1,a\n\ufeff${HEADER}2,b\n\ufeff"3",c\nWEIGHT,Note\n`,
    ["a", "b", "c"],
  ],
  ["quoted separators and doubled quotes", '1,"a,b"\n2,"""b"",""c"""\n3,""\n', ["a,b", '"b","c"', ""]],
  ["quoted line breaks", '1,"a\r\nb"\r\n2,"c\n\nd\re"\r\n', ["a\r\nb", "c\n\nd\re"]],
  ["quoted text that looks like rows", '1,"x\n7,a\n8,""b""\n9,c"\n2,d\n', ['x\n7,a\n8,"b"\n9,c', "d"]],
  ["spaces around quotes", '1, "a,b" \n "2" ,c\n', ["a,b", "c"]],
  ["inch marks", '1,5" pipe\n2,b\n3,6" pipe\n4,7"\n', ['5" pipe', "b", '6" pipe', '7"']],
  ["a quote that never closes", '1,"a\n2,b\n3,c\n', ['"a', "b", "c"]],
  ["a quote that never closes, above quoted rows", '1,"a\n2,b\n3,"c"\n', ['"a', "b", "c"]],
  ["quotes escaped by backslashes", '1,"a \\"b\\", c"\n2,d\n', ['a "b", c', "d"]],
  ["more fields than the header, all empty", '1,a,,\r\n2,b,\r\n3,c,"", \r\n', ["a", "b", "c"]],
];

test.for(CASES)("wherever a range's edge falls, each row is read once: %s", async ([, rows, notes]) => {
  const text = textOf(HEADER + rows, { names, layout: { dataStart: HEADER.length } });
  for (let splitSize = 1; splitSize <= text.bytes.length; splitSize++) {
    const { found, rowsRead } = await scanInPieces(text, splitSize);
    expect(found.records, `split size ${splitSize}`).toEqual(notes.map((note, row) => [String(row + 1), note]));
    expect(found.values).toEqual(notes.map((_, row) => [row + 1]));
    expect(rowsRead).toBe(notes.length);
  }
});

test("a range in which no row starts reports none", async () => {
  const text = textOf(`1,${"a".repeat(100)}\n2,b\n`, { names });
  const { report } = await scanOnePiece(text, { start: 10, end: 50, exact: false });
  expect(report.began).toBeUndefined();
  expect(report.rowsRead).toBe(0);
});

test("a range that begins deep inside quoted rows guesses wrong, and the seam shows it", async () => {
  const text = textOf(`1,"${"7,a\n".repeat(2000)}"\n2,b\n`, { names });
  const { found, redone } = await scanInPieces(text, 500);
  expect(found.values).toEqual([[1], [2]]);
  expect(redone).toBeGreaterThan(0);
});

test("a CRLF or a quote that two reads share is read whole", async () => {
  const row = '1,"a""b"\r\n';
  for (let padding = 0; padding < row.length; padding++) {
    const text = textOf(`1,${"x".repeat(padding)}\r\n${row.repeat(27_000)}`, { names });
    const { rowsRead, general, redone } = await scanInPieces(text, 2 ** 18 + 5);
    expect({ rowsRead, general, redone }).toEqual({ rowsRead: 27_001, general: 0, redone: 0 });
  }
});

test("rows that the general reader takes keep their place, and bad ones are named", async () => {
  const content = "1,a\n2,b\nabc,c\nNA,d\n3e200,e\n4,f,g\n5\n6,h\n";
  const { found, general, badRows } = await scanInPieces(textOf(content, { names }));
  expect(found.values.flat()).toEqual([1, 2, 3e200, 6]);
  expect(found.records.map(([, note]) => note)).toEqual(["a", "b", "e", "h"]);
  expect(found.skipped).toEqual({ malformed: 3, missingWeight: 1 });
  expect(general).toBe(4);
  expect(badRows).toEqual([
    { row: 3, byte: 8, problem: 'weight is "abc", which is not a number' },
    { row: 6, byte: 27, problem: "it has 3 fields where the table has 2" },
    { row: 7, byte: 33, problem: "it has 1 field where the table has 2" },
  ]);
});

test("a download cut short says so", async () => {
  const { badRows } = await scanInPieces(textOf("1,2,a\n3,4", { names: ["lon", "lat", "note"] }));
  expect(badRows).toMatchObject([{ row: 2, problem: expect.stringContaining("cut short") }]);
});

test("one column may serve twice", async () => {
  const text = textOf("a,2,3\n", { names: ["note", "lon", "lat"] });
  text.table.columns.weight = text.table.columns.lon;
  expect((await scanInPieces(text)).found.values).toEqual([[2, 3, 2]]);
});

test("a window holds the shortest rows there are", async () => {
  const { found, general } = await scanInPieces(textOf("7\n".repeat(WINDOW_BYTES), { names: ["zone"] }));
  expect(found.values.filter(([zone]) => zone === 7).length).toBe(WINDOW_BYTES);
  expect(general).toBe(0);
});

test("scans at the same time do not share memory", async () => {
  const texts = [1, 2, 3].map((weight) => textOf(`${weight},a\n`.repeat(70_000), { names }));
  const scans = await Promise.all(texts.map((text) => scanInPieces(text)));
  expect(scans.map(({ found }) => [...new Set(found.values.flat())])).toEqual([[1], [2], [3]]);
});

describe("long rows", () => {
  test.for([WINDOW_BYTES - 1, WINDOW_BYTES, LIMITS.rowBytes])("one of %i bytes is read", async (length) => {
    const { found } = await scanInPieces(textOf(`1,a\r\n2,${"x".repeat(length - 2)}\r\n3,c\r\n`, { names }));
    expect(found.values.flat()).toEqual([1, 2, 3]);
  });

  test("a quote that is still open at the limit is plain text", async () => {
    const row = `2,${"b".repeat(1000)}\n`;
    const rows = Math.ceil(LIMITS.rowBytes / 1000);
    const { rowsRead, general } = await scanInPieces(textOf(`1,"a\n${row.repeat(rows)}3,c"\n`, { names }));
    expect({ rowsRead, general }).toEqual({ rowsRead: rows + 2, general: 1 });
  });

  test("rows whose quotes chain on through the whole file are each read alone", async () => {
    const { found, rowsRead } = await scanInPieces(textOf('b","a\n'.repeat(50_000), { names: ["one", "two"] }));
    expect(rowsRead).toBe(50_000);
    expect(found.records.at(-1)).toEqual(['b"', '"a']);
  });

  test.for(["x", ",", '"a",', '"'])("a gigabyte of %s is refused from its first megabytes", async (pattern) => {
    const text = textOf("1,a\n", { names });
    let read = 0;
    text.store.open = () => ({
      async read(into) {
        into.set(Buffer.alloc(into.length, pattern));
        if (read === 0) into.set(text.bytes);
        read += into.length;
        return into.length;
      },
      close: async () => {},
    });
    const scan = scanOnePiece(text, { start: 0, end: 1e9, exact: true });
    await expect(scan).rejects.toThrow(InputError);
    await expect(scan).rejects.toThrow("test.csv has a row longer than 8 MiB.");
    expect(read).toBeLessThan(2 * LIMITS.rowBytes);
  });
});
