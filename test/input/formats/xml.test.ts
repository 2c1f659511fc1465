import fc from "fast-check";
import { expect, test } from "vitest";
import { scratchFolder } from "../../support/run.ts";
import { read } from "./read.ts";

const { write } = scratchFolder();
const WHEN = "<TimeStamp><when>2021-03-01T08:00:00Z</when></TimeStamp>";
const POINT = "<Point><coordinates> 10.5, 50.25,0 </coordinates></Point>";
const EVENT = [10.5, 50.25, "2021-03-01T08:00:00"];
const kml = (body: string, prolog = "") => `<?xml version="1.0"?>${prolog}<kml><Document>${body}</Document></kml>`;
const placemark = (body: string) => `<Placemark>${body}${WHEN}${POINT}</Placemark>`;

test("a placemark's folder and data are columns, and the viewpoint's time is not its own", async () => {
  const data = '<ExtendedData><Data name="a &amp; b"><value><![CDATA[<b>&amp;]]></value></Data></ExtendedData>';
  const view = "<LookAt><gx:TimeStamp><when>1999-01-01</when></gx:TimeStamp></LookAt>";
  const file = write("a.kml", kml(`<Folder><name>Fires &#x1F525;</name>${placemark(data + view)}</Folder>`));
  expect(await read(file)).toMatchObject({ events: [EVENT], records: [{ folder: "Fires 🔥", "a & b": "<b>&amp;" }] });
});

test("the table that ArcGIS puts in a description gives columns", async () => {
  const table = "<table><tr><td>DATE</td>\n<td>2020-05-06</td></tr><tr><td>KIND</td><td>&lt;Null&gt;</td></tr></table>";
  const file = write("b.kml", kml(`<Placemark><description><![CDATA[${table}]]></description>${POINT}</Placemark>`));
  expect(await read(file)).toMatchObject({ events: [[10.5, 50.25, "2020-05-06T00:00:00"]], records: [{ KIND: "" }] });
});

test("each point of a track is an event", async () => {
  const times = "<when>2021-03-01T08:00:00Z</when><when>2021-03-01T09:00:00Z</when>";
  const track = `<gx:Track>${times}<gx:coord>10.5 50.25 3</gx:coord><gx:coord>11.5 51.25 3</gx:coord></gx:Track>`;
  const { events } = await read(write("c.kml", kml(`<Placemark>${track}</Placemark>`)));
  expect(events).toEqual([EVENT, [11.5, 51.25, "2021-03-01T09:00:00"]]);
});

test("entities stay text, be they a file's name or a great many of each other", async () => {
  const secret = write("secret.txt", "not to be shown");
  const doctype = `<!DOCTYPE kml [<!ENTITY file SYSTEM "file://${secret}"><!ENTITY a "x"><!ENTITY b "&a;&a;&a;">]>`;
  const { records } = await read(write("d.kml", kml(placemark("<name>&file; &b;</name>"), doctype)));
  expect(records).toMatchObject([{ name: "&file; &b;" }]);
});

test("any name comes back as it was written", async () => {
  const names = fc.sample(fc.string({ unit: "grapheme", minLength: 1, maxLength: 60 }), { seed: 1, numRuns: 3000 });
  const escaped = (name: string) => name.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  const { records } = await read(
    write("e.kml", kml(names.map((name) => placemark(`<name>${escaped(name)}</name>`)).join(""))),
  );
  expect(records.map(({ name }) => name)).toEqual(names.map((name) => name.trim()));
});

test.each([
  ["cut short", kml(placemark("")).slice(0, -20), /KML that was cut short/],
  ["crossed tags", kml("<Placemark><name></Placemark></name>"), /KML that is damaged/],
  ["deep nesting", kml("<Folder>".repeat(1e5)), /nested more than 64/],
  ["an endless text", `<kml><name>${"x".repeat(2 ** 24 + 2 ** 21)}`, /longer than 16 MiB/],
  ["a link alone", kml("<NetworkLink><Link><href>https://example.org/a</href></Link></NetworkLink>"), /only a link/],
])("KML with %s is refused", async (_, text, message) => {
  await expect(read(write("bad.kml", text))).rejects.toThrow(message);
});

const TRACK = `<trk><name>Run</name><trkseg><trkpt lat="50.25" lon="10.5"><time>2021-03-01T08:00:00Z</time>
  <extensions><ogr:catégorie>a</ogr:catégorie></extensions></trkpt></trkseg></trk>`;

test("of a GPX file's layers, the one with times is taken, and --layer names another", async () => {
  const file = write("a.gpx", `<gpx><wpt lat="1.5" lon="2.5"><name>Home</name></wpt>${TRACK}</gpx>`);
  expect(await read(file)).toMatchObject({
    events: [EVENT],
    records: [{ track: "Run", catégorie: "a" }],
    warnings: [expect.stringMatching(/"track_points".*passed over "waypoints"/)],
  });
  expect((await read(file, { time: false, layer: "Waypoints" })).events).toEqual([[2.5, 1.5]]);
});
