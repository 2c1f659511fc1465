import { describe, expect, test } from "vitest";
import { readUpload } from "../../lib/cloud/run-requests.ts";
import { DEFAULT_MEMORY } from "../../lib/cloud/sizing.ts";
import type { S3Store } from "../../lib/store/s3.ts";

const TIME = "2026-01-31T18:05:09Z";
const defaults = { analysis: "hotspots", bbox: "nyc", timezone: "America/New_York" };
const config = { bucket: "b", readableBuckets: [], defaults, concurrency: 1, memory: DEFAULT_MEMORY };

type Objects = Record<string, { etag?: string; modified?: string; bytes?: Uint8Array }>;

/** Events from AWS itself are spelt in ways that LocalStack never sends, so these tests make their own. */
function uploaded(key: string, objects: Objects = {}, detail = {}, stack = {}) {
  function find(location: string) {
    const found = objects[location.slice("s3://b/".length)];
    if (!found) return undefined;
    const { etag = "e", modified = TIME, bytes = new Uint8Array() } = found;
    return { object: { location, size: bytes.length, version: `"${etag}"`, modified: new Date(modified) }, bytes };
  }
  const store = {
    stat: async (location) => find(location)?.object,
    tail: async (location) => find(location),
  } as S3Store;
  const event = { time: TIME, detail: { bucket: { name: "b" }, object: { key, size: 9, etag: "e" }, ...detail } };
  return readUpload(store, event, { ...config, ...stack });
}

async function order(...given: Parameters<typeof uploaded>) {
  return (await uploaded(...given))?.series[0];
}

function uploadedUnder(settings: object, key = "input/a/b/trips.csv", stack = {}) {
  return uploaded(key, { "input/a/gistar.json": { bytes: Buffer.from(JSON.stringify(settings)) } }, {}, stack);
}

async function requestUnder(settings: string | Uint8Array) {
  return (await order("input/a/trips.csv", { "input/a/gistar.json": { bytes: Buffer.from(settings) } }))?.request;
}

describe("an event's key", () => {
  test.for(["input/a+b%2Bc%2541.csv", "input/a%20b%2Bc%2541.csv", "input/a b+c%41.csv"])(
    "may be spelt %s",
    async (key) => {
      expect((await order(key, { "input/a b+c%41.csv": {} }))?.input.label).toBe("input/a b+c%41.csv");
    },
  );

  test("that fits two objects means the one with its ETag, and then the one nearest in time", async () => {
    for (const other of [{ etag: "other" }, { modified: "2026-01-30T00:00:00Z" }]) {
      expect((await order("input/a+b", { "input/a b": other, "input/a+b": {} }))?.input.label).toBe("input/a+b");
      expect((await order("input/a+b", { "input/a b": {}, "input/a+b": other }))?.input.label).toBe("input/a b");
    }
  });

  test("of the greatest length still leaves room for its results", async () => {
    const { input } = (await order(`input/${"é".repeat(509)}`)) ?? {};
    expect(Buffer.byteLength(`${input?.results}/result.geojson`) - "s3://b/".length).toBeLessThanOrEqual(1_024);
    expect(input?.results).toMatch(/^s3:\/\/b\/results\/é+\/20260131T180509Z-/);
  });
});

test("the same bytes uploaded twice in a second make two runs", async () => {
  const [one, again, two] = await Promise.all(["1", "1", "2"].map((id) => order("input/a", {}, { "request-id": id })));
  expect(again).toEqual(one);
  expect(two?.input.run).not.toBe(one?.input.run);
});

test("nothing starts for another bucket, another prefix, a folder, or the zones that a gistar.json names", async () => {
  const objects = { "input/gistar.json": { bytes: Buffer.from('{ "zones": "zones.geojson" }') } };
  expect(await order("input/a", objects)).toBeDefined();
  expect(await order("input/a", objects, { bucket: { name: "c" } })).toBeUndefined();
  for (const key of ["results/a", "input/a/", "input/zones.geojson"]) expect(await order(key, objects)).toBeUndefined();
});

test.for([
  ".DS_Store",
  "README.md",
  "_SUCCESS",
  ".p.csv.crc",
  "p.csv.crc",
  "_temporary/0/p.csv",
  "~$a.xlsx",
  "_delta_log/0.json",
  "map.png",
  "a.csv.part",
  "Thumbs.db",
])("%s is clutter, and starts nothing", async (name) =>
  expect(await uploadedUnder({ scope: "folder" }, `input/a/${name}`)).toBeUndefined(),
);

test("the parts of a shapefile wake a folder, and are no runs by themselves", async () => {
  expect(await uploadedUnder({ scope: "folder" }, "input/a/b/x.dbf")).toEqual({ series: [], folder: "input/a/" });
  expect(await uploadedUnder({}, "input/a/x.dbf")).toEqual({ series: [], folder: undefined });
});

describe("gistar.json", () => {
  test("lays each of its analyses over the keys that it has", async () => {
    const analyses = [{ analysis: "anomalies", notify: "significant" }, { top: 3, step: "1h" }, { scope: "folder" }];
    const { series, folder } = await uploadedUnder({ analyses, latest: true, step: "1d", notify: "never" });
    expect(series.map(({ request }) => request)).toMatchObject([
      {
        settings: { analysis: "anomalies", latest: true, step: "1d" },
        notify: "significant",
        cache: "s3://b/gistar-counts",
      },
      {
        settings: { analysis: "hotspots", top: 3, step: "1h" },
        notify: "never",
        series: series.map(({ input }) => input),
      },
    ]);
    expect(new Set(series.map(({ input }) => input.run)).size).toBe(2);
    expect(folder).toBe("input/a/");
  });

  test("takes the stack's scope and analyses, unless it names its own", async () => {
    const stack = { defaults: { analyses: [{ analysis: "areas" }, { analysis: "trends" }], mask: "m.geojson" } };
    const namesUnder = async (own: object) =>
      (await uploadedUnder(own, undefined, stack)).series.map(
        ({ request: { settings } }) => `${settings.analysis} ${settings.mask}`,
      );
    expect(await namesUnder({ mask: "m.geojson" })).toEqual([
      "areas s3://b/input/a/m.geojson",
      "trends s3://b/input/a/m.geojson",
    ]);
    expect(await namesUnder({ analysis: "hotspots" })).toEqual(["hotspots s3://b/m.geojson"]);
    expect((await uploaded("input/x/y.csv", {}, {}, { defaults: { scope: "folder" } })).folder).toBe("input/");
  });

  test("that is wrong keeps its scope, and fails only the analysis that is", async () => {
    expect(await uploadedUnder({ scope: "folder", cell: 0 })).toEqual({ series: [], folder: "input/a/" });
    const { series } = await uploadedUnder({ analyses: [{}, { cell: 0 }] });
    expect(series.map(({ request }) => request.error?.cause)).toEqual([
      undefined,
      expect.stringContaining("gistar.json: analysis 2: --cell cannot be 0"),
    ]);
  });

  test("inherits only the defaults that its analysis has, and drops one with null", async () => {
    const { settings } = await requestUnder('{ "analysis": "distance-join", "with": ["b.csv", "/c/"], "within": 1 }');
    expect(settings).toMatchObject({ timezone: "America/New_York", with: ["s3://b/input/a/b.csv", "s3://b/c/"] });
    expect(settings).not.toHaveProperty("bbox");
    expect((await requestUnder('{ "bbox": null }')).settings).not.toHaveProperty("bbox");
  });

  test.for(["utf8", "utf16le"] as const)("may be %s with a byte-order mark", async (encoding) => {
    expect((await requestUnder(Buffer.from('\ufeff{ "top": 3 }', encoding))).settings.top).toBe(3);
  });

  test.for([
    ["", "It is not JSON"],
    ["[]", "It is not a JSON object"],
    ['{ "split-size": 1 }', 'hotspots has no setting "split-size"'],
    ['{ "cell": 0 }', "--cell cannot be 0"],
    ['{ "analysis": "heat" }', 'There is no analysis "heat"'],
    ['{ "scope": "all" }', 'scope cannot be "all"'],
    ['{ "notify": true }', "notify cannot be true"],
    ['{ "settle": "1m" }', 'settle cannot be "1m"'],
    ['{ "analyses": ["areas"] }', "analyses is not a list"],
    ['{ "analyses": [{}], "latest": true }', 'hotspots has no setting "latest"'],
    [" ".repeat(200_000), "It has 200 kB"],
  ])("is named when it is wrong, case %#", async ([text, cause]) => {
    expect((await requestUnder(text)).error.cause).toContain(`s3://b/input/a/gistar.json: ${cause}`);
  });
});
