import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { namesFile } from "../../lib/findings/options.ts";
import { toldApart } from "../../lib/names/compass.ts";
import { townFinder, townName } from "../../lib/names/gazetteer.ts";
import { spanWords } from "../../lib/time/words.ts";
import { nearestTown } from "../../lib/towns.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { parseCsv } from "../support/csv.ts";
import { keyed } from "../support/events.ts";
import { collection, feature, square } from "../support/polygons.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { type Case, casesCsv, GIVEN, repeated, town } from "../support/town.ts";

const { write } = scratchFolder();
const background = town(1).map((each) => ({ ...each, label: "Usual Road" }));
const burst = (labels: Record<string, number>): Case[] =>
  Object.entries(labels).flatMap(([label, count]) => repeated(count, { x: 8, y: 8, t: 9, label }));
const scan = (cases: Case[], names: unknown, settings: object = {}) =>
  keyed(write("cases.csv", casesCsv(cases)), {
    analysis: "anomalies",
    ...GIVEN,
    replicates: 0,
    maxRadius: 0,
    top: 1,
    names,
    ...settings,
  });

describe("a column", () => {
  test("gives the commonest value among the row's own events, not its place's", async () => {
    const always = indexes(42).map((t) => ({ x: 8, y: 8, t, label: "Usual Road" }));
    const cases = [
      ...background,
      ...always,
      ...burst({ "Fair Lane": 6, " Fair  Lane ": 5, "Mill Street": 8, "": 12, "N/A": 12 }),
    ];
    for (const names of ["street", "STREET", 4]) expect((await scan(cases, names)).rows[0].name).toBe("Fair Lane");
  });

  test("of equals gives the first in order, however the rows are divided", async () => {
    const cases = [...burst({ Zoo: 15 }), ...background, ...burst({ Abbey: 15 })];
    for (const splitSize of ["5kB", "1MB"])
      expect((await scan(cases, "street", { splitSize })).rows[0].name).toBe("Abbey");
  });

  test("follows its rows through a filter, skipped rows and a projection", async () => {
    const lines = indexes(900).map(
      (n) => `${430_000 + 100 * (n % 30)},${433_000 + 100 * Math.floor(n / 30)},Row ${n},${n % 2}`,
    );
    const crowd = indexes(200).flatMap((n) => [
      `431510,434510,${n % 3 ? "Wanted" : "Rare"},1`,
      "431510,434510,Filtered,0",
      ",,Nowhere,1",
      "9e9,9e9,Lost,1",
    ]);
    const file = write("grid.csv", `easting,northing,stop,kind\n${[...lines, ...crowd].join("\n")}\n`);
    const { rows } = await keyed(file, {
      analysis: "areas",
      crs: "EPSG:27700",
      step: "all",
      cell: "200m",
      names: "stop",
      where: "kind = 1",
    });
    expect(rows[0].name).toBe("Wanted");
  });

  test("that is empty there leaves the town, with a warning", async () => {
    const { rows, summary } = await scan([...town(1), ...burst({ "": 30 })], "street");
    expect(rows[0].name).toBe(townName(townFinder()([rows[0].lon, rows[0].lat])));
    expect(summary.warnings).toEqual(["No row has a value in street, so --names gave no name."]);
  });

  test("that is not there is refused, with the nearest", async () => {
    await expect(scan(background, "stret")).rejects.toThrow(/no column "stret" for --names\. The nearest is "street"/);
  });

  test("stays text in the CSV and on the terminal", async () => {
    const file = write("hostile.csv", casesCsv([...background, ...burst({ '=HYPERLINK("x")\x1b[2J': 30 })]));
    const { stdout, stderr } = await gistar([
      "anomalies",
      file,
      "--names",
      "street",
      "--cell",
      "0.01",
      "--replicates",
      "19",
    ]);
    expect(parseCsv(stdout)[0].name).toBe(`'=HYPERLINK("x")\x1b[2J`);
    expect(stderr).toContain('=HYPERLINK("x")\\u001b[2J');
  });
});

describe("a file of polygons", () => {
  const cases = [...background, ...burst({ "": 30 })];
  const polygons = (ring: number[][]) =>
    write("wards.geojson", collection([feature([ring], { name: "Riverside", code: "W1" })]));

  test("gives the one that holds the place, by the property that --zone-name picks", async () => {
    const file = polygons(square(8.67, 50.17, 0.03));
    expect((await scan(cases, file)).rows[0].name).toBe("Riverside");
    expect((await scan(cases, file, { zoneName: "code" })).rows[0].name).toBe("W1");
  });

  test("names a cell on its shore by a corner", async () => {
    expect((await scan(cases, polygons(square(8.688, 50.188, 0.03)))).rows[0].name).toBe("Riverside");
  });

  test("that lies elsewhere is warned of, and one that is missing refused", async () => {
    expect((await scan(cases, polygons(square(0, 0, 1)))).summary.warnings.join()).toMatch(
      /No row lies in a named polygon/,
    );
    await expect(scan(cases, "/no/wards.shp")).rejects.toThrow(/no file of names at.*Give --names polygons/);
  });

  test("is told from a column by its ending or its path", () => {
    expect(["wards.geojson", "a/Wards.SHP", "z.csv.gz", "./wards", "s3://b/wards", "/dev/fd/63"].every(namesFile)).toBe(
      true,
    );
    expect(["street", "Town/City", "properties.name", "Stop No.", "4"].some(namesFile)).toBe(false);
  });
});

describe("the gazetteer", () => {
  test("gives the nearest town or district, anywhere", () => {
    const find = townFinder(0.01);
    fc.assert(
      fc.property(fc.integer({ min: -179_999, max: 179_999 }), fc.integer({ min: -60_000, max: 75_000 }), (x, y) => {
        expect(find([x / 1000, y / 1000]).km).toBe(nearestTown(x / 1000, y / 1000)?.km);
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  test.for([
    [[-73.9857, 40.757], 0.01, /^Times Square$/],
    [[-118.45, 34.035], 0.5, /^Los Angeles$/],
    [[-157, 18], 0.01, /^\d+ km south-west of /],
  ] as const)("names %j in cells of %d°", ([point, side, name]) => {
    expect(townName(townFinder(side)([...point]))).toMatch(name);
  });
});

describe("namesakes", () => {
  const apart = (...points: [number, number][]) => toldApart(points.map((at) => ({ name: "Park", at })));

  test("get compass words, and one place keeps one name", () => {
    expect(apart([0, 50], [0, 50])).toEqual(["Park", "Park"]);
    expect(apart([0, 50], [1, 50.1], [0, 50])).toEqual(["Park (west)", "Park (east)", "Park (west)"]);
    expect(apart([0, 49], [0, 50], [0, 51])).toEqual(["Park (south)", "Park (central)", "Park (north)"]);
    expect(apart([179.9, 0], [-179.9, 0])).toEqual(["Park (west)", "Park (east)"]);
  });

  test("never share a name, not even with a place that has such a word of its own", () => {
    const place = fc.record({
      name: fc.constantFrom("A", "A (north)", "A (east 2)", "B"),
      at: fc.tuple(fc.nat(4), fc.nat(4)),
    });
    fc.assert(
      fc.property(fc.array(place, { maxLength: 40 }), (places) => {
        const names = toldApart(places);
        expect(new Set(names).size).toBe(new Set(places.map((each) => JSON.stringify(each))).size);
        expect(names.every((name, index) => name.startsWith(places[index].name))).toBe(true);
      }),
      { seed: 1 },
    );
  });
});

test.for([
  ["2014-04-03", "2014-04-04", "on 3 Apr 2014"],
  ["2014-04-01", "2014-04-03", "from 1 to 2 Apr 2014"],
  ["2020-12-28", "2021-01-04", "from 28 Dec 2020 to 3 Jan 2021"],
  ["2020-03-03", "2020-04-04", "from 3 Mar to 3 Apr 2020"],
  ["2020-03-01", "2020-04-01", "in Mar 2020"],
  ["2019-01-01", "2022-01-01", "from 2019 to 2021"],
  ["2014-04-03T21:00", "2014-04-04T00:00", "from 21:00 to midnight on 3 Apr 2014"],
  ["2014-04-03T21:00", "2014-04-04T03:00", "from 21:00 on 3 Apr 2014 to 03:00 on 4 Apr 2014"],
])("the time from %s up to %s is worded %s", ([start, until, words]) => {
  const [from, to] = [start, until].map((time) => Date.parse(time.includes("T") ? `${time}Z` : time));
  expect(spanWords(from, to)).toBe(words);
});
