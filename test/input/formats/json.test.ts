import fc from "fast-check";
import { expect, test } from "vitest";
import { Splitter } from "../../../lib/input/formats/json/split.ts";
import { scratchFolder } from "../../support/run.ts";
import { read } from "./read.ts";

const { write } = scratchFolder();
const ROWS = [
  { time: "2021-03-01T08:00:00", lon: 10.5, lat: 50.25 },
  { time: "2021-03-02T09:30:00", lon: 10.75, lat: 50.5 },
];
const EVENTS = ROWS.map(({ lon, lat, time }) => [lon, lat, time]);
const point = ({ lon, lat }) => ({ type: "Point", coordinates: [lon, lat, 12] });
const FEATURES = ROWS.map((row) => ({ type: "Feature", properties: { time: row.time }, geometry: point(row) }));
const collection = (features) => ({ type: "FeatureCollection", features });
const lines = (values, indent = 0) => values.map((value) => `${JSON.stringify(value, null, indent)}\n`).join("");
const arrays = ROWS.map(Object.values);

test.each([
  ["CKAN's answer", { help: "x", result: { fields: [{ id: "lon" }], records: ROWS } }],
  ["features after metadata", { metadata: { links: [{ rel: "self" }] }, features: FEATURES, bbox: [1, 2, 3, 4] }],
  ["a collection on each line", lines(FEATURES.map((feature) => collection([feature])))],
  ["indented records, one after another", lines(ROWS, 2)],
  ["features after record separators", FEATURES.map((feature) => `\x1e${JSON.stringify(feature)}\n`).join("")],
  [
    "ArcGIS's features",
    { features: ROWS.map(({ time, lon: x, lat: y }) => ({ attributes: { time }, geometry: { x, y } })) },
  ],
  ["Socrata's records", ROWS.map((row) => ({ date: `${row.time}.000`, location: point(row) }))],
  ["Socrata's rows", { meta: { view: { columns: ["time", "lon", "lat"].map((name) => ({ name })) } }, data: arrays }],
  ["the split form of pandas", { columns: ["time", "lon", "lat"], index: [0, 1], data: arrays }],
  ["nested records", ROWS.map(({ time, lon, lat }) => ({ time, place: { longitude: `${lon}`, latitude: `${lat}` } }))],
  [
    "multipoints of one",
    FEATURES.map((each) => ({ ...each, geometry: { type: "MultiPoint", coordinates: [each.geometry.coordinates] } })),
  ],
  ["lines that end in commas", lines(ROWS).replace(/\n$/, ",\n")],
  ["a byte order mark", `\ufeff${JSON.stringify(ROWS)}`],
  ["UTF-16", Buffer.from(`\ufeff${lines(ROWS)}`, "utf16le")],
])("%s", async (_, content) => {
  const bytes = typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content);
  expect(await read(write("download", bytes))).toMatchObject({ events: EVENTS, skipped: {}, warnings: [] });
});

test("a key that only a late record has is a column, and a long id keeps its digits", async () => {
  const late = '{"time":"2021-03-03","lon":1.5,"lat":2.5,"id":9007199254740993,"speed":NaN,"note":"NaN"}';
  const { records } = await read(write("late.ndjson", lines(Array(3000).fill(ROWS[0])) + late));
  expect(records.at(-1)).toMatchObject({ id: "9007199254740993", speed: "", note: "NaN" });
});

test("a broken line, a line as a geometry and no geometry are each counted", async () => {
  const line = {
    ...FEATURES[0],
    geometry: {
      type: "LineString",
      coordinates: [
        [1, 2],
        [3, 4],
      ],
    },
  };
  const text = `${lines(FEATURES)}{"type": "Feat\n${lines([line, { ...line, geometry: null }, ...FEATURES, ...FEATURES])}`;
  const { events, skipped, problems } = await read(write("mixed.ndjson", text));
  expect([events.length, skipped]).toEqual([6, { malformed: 2, missingLocation: 1 }]);
  expect(problems).toEqual([
    expect.stringMatching(/not a JSON record/),
    expect.stringMatching(/LINESTRING\(1 2, 3 4\)/),
  ]);
});

test("a system that is declared after the features is used", async () => {
  const features = [{ ...FEATURES[0], geometry: { type: "Point", coordinates: [1113194.9079, 6446275.841] } }];
  const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::3857" } };
  const { events } = await read(write("wfs.json", JSON.stringify({ ...collection(features), crs })));
  expect(events).toEqual([[expect.closeTo(10, 6), expect.closeTo(50, 6), ROWS[0].time]]);
});

test("a server's note that it sent only some features is passed on", async () => {
  const file = write("some.json", JSON.stringify({ ...collection(FEATURES), exceededTransferLimit: true }));
  expect((await read(file)).warnings).toEqual([expect.stringMatching(/only some of the features/)]);
});

test.each([
  ["cut short", JSON.stringify(collection(FEATURES)).slice(0, -30), /JSON that was cut short/],
  ["cut after a record", JSON.stringify(ROWS).slice(0, -1), /JSON that was cut short/],
  ["JSON below a comment", `// export\n${JSON.stringify(ROWS)}`, /JSON below a comment/],
  ["nested arrays", "[".repeat(1e5), /nested more than 64/],
  ["nested objects", '{"a":'.repeat(1e5), /nested more than 64/],
  ["a nested line", `${lines(ROWS)}${'{"a":'.repeat(1e5)}`, /nested more than 64/],
  ["an endless text", `[{"a":"${"x".repeat(2 ** 24 + 2 ** 21)}`, /longer than 16 MiB/],
  ["a topology", '{"type":"Topology","objects":{},"arcs":[[[0,0],[1,1]]]}', /TopoJSON.*--zones/],
])("%s is refused", async (_, text, message) => {
  await expect(read(write("bad.json", text))).rejects.toThrow(message);
});

test("any records are found again, wherever the chunks end", () => {
  const anyRecord = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3, stringUnit: "grapheme" }), { maxKeys: 3 });
  const property = fc.property(
    fc.array(anyRecord),
    anyRecord,
    fc.integer({ min: 1, max: 40 }),
    (records, aside, size) => {
      const bytes = Buffer.from(JSON.stringify({ aside, a: { rows: records }, after: [aside] }, null, size % 3));
      const splitter = new Splitter("test", ["a", "rows"]);
      const found = [];
      for (let at = 0; at < bytes.length; at += size) found.push(...splitter.add(bytes.subarray(at, at + size)));
      splitter.end();
      expect(JSON.stringify(found.map((text) => JSON.parse(text)))).toBe(JSON.stringify(records));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("lines are read once each, wherever the file is cut", async () => {
  const rows = Array.from({ length: 12 }, (_, row) => ({ ...ROWS[0], lon: row + 0.5, note: "é".repeat(row) }));
  const file = write("pieces.ndjson", `\ufeff${lines(rows).replaceAll("\n", "\r\n").trimEnd()}`);
  for (const splitSize of [1, 2, 7, 64, 65, 300]) {
    expect((await read(file, { splitSize })).events.map(([lon]) => lon)).toEqual(rows.map(({ lon }) => lon));
  }
});
