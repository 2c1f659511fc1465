import fc from "fast-check";
import { expect, test } from "vitest";
import { dateStyleOf, timeText } from "../../../lib/input/formats/workbook/dates.ts";
import { scratchFolder } from "../../support/run.ts";
import { zipOf } from "../detect/zip-writer.ts";
import { read } from "./read.ts";

const { write } = scratchFolder();
const link = (id: string, type: string) => `<Relationship Id="${id}" Type="a/${type}" Target="${id}.xml"/>`;
const text = (value: string) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const number = (value: number, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
const row = (...cells: string[]) => `<row>${cells.join("")}</row>`;
const HEADER = row(...["time", "lon", "lat", "note"].map(text));
const event = (days: number, note = "") => row(number(days, 1), number(10.5), number(50.25), note);

function workbook(sheets: Record<string, string>, texts = "") {
  const names = Object.keys(sheets);
  const links = [
    link("texts", "sharedStrings"),
    link("styles", "styles"),
    ...names.map((_, at) => link(`s${at}`, "worksheet")),
  ];
  const members = {
    "xl/workbook.xml": `<workbook>${names.map((name, at) => `<sheet name="${name}" r:id="s${at}"/>`).join("")}</workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links.join("")}</Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    "xl/texts.xml": `<sst>${texts}</sst>`,
    ...Object.fromEntries(names.map((name, at) => [`xl/s${at}.xml`, `<worksheet>${sheets[name]}</worksheet>`])),
  };
  return write("book.xlsx", zipOf(members));
}

test("every kind of cell gives its text", async () => {
  const texts = "<si><r><t>Tok</t></r><r><t>yo_x000A_2</t></r><rPh><t>guide</t></rPh></si>";
  const notes = [
    '<c t="s"><v>0</v></c>',
    '<c t="b"><v>1</v></c>',
    '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>',
    text("007"),
  ];
  const { records } = await read(workbook({ A: HEADER + notes.map((note) => event(44256, note)).join("") }, texts));
  expect(records.map(({ note }) => note)).toEqual(["Tokyo\n2", "true", "#DIV/0!", "007"]);
});

test("cells read by the shortcut are those that the parser gives", async () => {
  const anyCell = fc.tuple(
    fc.constantFrom("", ' s="0"', ' s="1"', " s='1'", ' cm="1"'),
    fc.constantFrom(
      "/>",
      "></c>",
      "><v>44256.25</v></c>",
      ' t="n"><v>-1E-3</v></c>',
      "><v></v></c>",
      "><f>A1&lt;2</f><v>3</v></c>",
      ' t="s"><v>0</v></c>',
      ' t="b"><v>0</v></c>',
      ' t="str"><v>a_x000A_b</v></c>',
      ' t="str"><v>a &amp; b</v></c>',
      ' t="inlineStr"><is><t>Ørsted_x000A_> 2</t></is></c>',
      ' t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r></is></c>',
    ),
    fc.constantFrom("", "\n  "),
  );
  const header = row(...["time", "lon", "lat", "d", "e", "f"].map(text));
  const property = fc.asyncProperty(fc.array(fc.array(anyCell, { maxLength: 3 }), { maxLength: 30 }), async (rows) => {
    const cells = (notes) => notes.map((parts, at) => `<c r="${"DEF"[at]}7"${parts.join("")}`).join("");
    const sheet = header + event(44256) + rows.map((notes) => event(44256, cells(notes))).join("");
    const recordsOf = async (A) => (await read(workbook({ A }, "<si><t>shared</t></si>"))).records;
    const found = await recordsOf(sheet);
    expect(found).toHaveLength(rows.length + 1);
    expect(found).toEqual(await recordsOf(`<!-- -->${sheet}`));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test.each(["<!-- CELL -->", "<?note CELL ?>", "<![CDATA[CELL]]>"])("%s holds no cell", async (hidden) => {
  const sheet = HEADER + event(44256, text("kept") + hidden.replace("CELL", '<c r="D2"><v>1</v></c>'));
  expect((await read(workbook({ A: sheet }))).records.map(({ note }) => note)).toEqual(["kept"]);
});

test("a header that recurs and blank rows are no rows, and a row with a cell left out is counted", async () => {
  const gap = `<row>${number(44256, 1)}<c r="C9"><v>50.25</v></c></row>`;
  const sheet = HEADER + event(44256.5) + event(44256.5) + row(text(" ")) + HEADER + event(44257.25) + gap;
  const { events, skipped } = await read(workbook({ A: sheet }));
  expect(events.map(([, , time]) => time)).toEqual([
    "2021-03-01T12:00:00",
    "2021-03-01T12:00:00",
    "2021-03-02T06:00:00",
  ]);
  expect(skipped).toEqual({ missingLocation: 1 });
});

test("--sheet names several, and one that is not there is refused", async () => {
  const file = workbook({ 2020: HEADER + event(44000), 2021: HEADER + event(44256), Empty: "" });
  await expect(read(file)).rejects.toThrow(/more than one sheet of events: "2020" and "2021".*--sheet 2020/);
  expect((await read(file, { sheet: "2021, 2020" })).events).toHaveLength(2);
  await expect(read(file, { sheet: "2020,2022" })).rejects.toThrow(/no sheet "2020,2022"/);
});

test("a list of places beside the events is passed over, even where no time is needed", async () => {
  const places = row(...["name", "lon", "lat"].map(text)) + row(text("Depot"), number(1.5), number(2.5));
  const { events, warnings } = await read(workbook({ Depots: places, Calls: HEADER + event(44256) }), { time: false });
  expect([events, warnings]).toEqual([[[10.5, 50.25]], [expect.stringMatching(/"Calls".*passed over "Depots"/)]]);
});

test("a text that the workbook lacks is damage", async () => {
  await expect(read(workbook({ A: HEADER + event(44256, '<c t="s"><v>3</v></c>') }))).rejects.toThrow(/lacks some/);
});

test.each([
  ["dd/mm/yyyy", "date"],
  ["[$-407]d\\.\\ mmmm\\ yyyy;@", "date"],
  ["yyyy-mm-dd h:mm AM/PM", "dateAndClock"],
  ["[h]:mm", "clock"],
  ["General", undefined],
  ['0.0 "days"', undefined],
  ["#,##0.00\\ [$kr.-406];[Red]-#,##0.00_m", undefined],
  ["0.00E+00", undefined],
])("the format %s shows %s", (code, style) => {
  expect(dateStyleOf(164, code)).toBe(style);
});

test("any second comes back from the 15 digits that Excel writes", () => {
  const property = fc.property(fc.integer({ min: -2e9, max: 2.1e9 }), fc.boolean(), (seconds, from1904) => {
    const days = Number((seconds / 86_400 + (from1904 ? 24_107 : 25_569)).toPrecision(15));
    expect(timeText(days, "dateAndClock", from1904)).toBe(
      new Date(1000 * seconds).toISOString().slice(0, 19).replace("T", " "),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
