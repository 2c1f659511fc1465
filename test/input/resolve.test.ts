import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { resolveInputs } from "../../lib/input/resolve.ts";
import { fileStore } from "../../lib/store/files.ts";
import type { Store, StoredObject } from "../../lib/store/store.ts";
import { scratchFolder } from "../support/run.ts";
import { detect, lines, repeated } from "./detect/read.ts";

const { folder, write } = scratchFolder();

const TABLES = ["2015/a.csv", "2015/b.csv.gz", "2015/part=1/c", "2016/_d.csv", "2016/license_plates.csv"];
const CLUTTER = [
  "_SUCCESS",
  ".a.csv.crc",
  ".git/config",
  "_temporary/0/a.csv",
  "gistar.json",
  "README.md",
  "ReadMe.txt",
];
for (const name of [...TABLES, ...CLUTTER.map((each) => `2015/${each}`)]) write(`trips/${name}`, "1,2\n");

/** The scratch folder under the name of a bucket, to try the rules for keys. S3 itself is tested on LocalStack. */
const BUCKET = "s3://bucket";
const local = (location: string) => location.replace(BUCKET, folder);
const remote = (object: StoredObject) => ({ ...object, location: object.location.replace(folder, BUCKET) });
const bucketStore: Store = {
  ...fileStore,
  stat: (location) => fileStore.stat(local(location)).then((object) => object && remote(object)),
  read: (object, ...span) => fileStore.read({ ...object, location: local(object.location) }, ...span),
  list: async (location) => (await fileStore.list(local(location))).map(remote),
};

describe.each([
  ["files", folder, fileStore],
  ["keys", BUCKET, bucketStore],
])("%s", (_, root, store) => {
  async function resolve(...typed: string[]) {
    const inputs = await resolveInputs(
      store,
      typed.map((name) => ({ name, location: `${root}/${name}` })),
    );
    return { names: inputs.map(({ name }) => name), warnings: inputs.flatMap(({ warnings = [] }) => warnings) };
  }
  const trips = (...indexes: number[]) => indexes.map((index) => `trips/${TABLES[index]}`);

  test.each([
    ["trips", trips(0, 1, 2, 3, 4)],
    ["trips/2015/", trips(0, 1, 2)],
    ["trips/2015/*", trips(0, 1, 2)],
    ["trips/*/*.csv", trips(0, 3, 4)],
    ["trips/**/*.{gz,zip}", trips(1)],
    ["trips/201[6-9]", trips(3, 4)],
    ["trips/201?/part=*/", trips(2)],
    ["trips/2015/README.md", ["trips/2015/README.md"]],
  ])("%s gives its tables, named as typed", async (typed, names) => {
    expect(await resolve(typed)).toEqual({ names, warnings: [] });
  });

  test("a file whose name looks like a glob is that file", async () => {
    for (const name of ["odd/a[1].csv", "odd/a1.csv", "odd/copy (2)/b.csv"]) write(name, "1,2\n");
    expect((await resolve("odd/a[1].csv")).names).toEqual(["odd/a[1].csv"]);
    expect((await resolve("odd/copy (2)/*.csv")).names).toEqual(["odd/copy (2)/b.csv"]);
    expect((await resolve("odd/* (2)/b.csv")).names).toEqual(["odd/copy (2)/b.csv"]);
  });

  test("inputs keep their order, and one that is named twice is read once, with a warning", async () => {
    expect(await resolve("trips/2016/_d.csv", "trips/2015/a.csv", "trips/2016")).toEqual({
      names: trips(3, 0, 4),
      warnings: [expect.stringMatching(/read once: trips\/2016\/_d\.csv/)],
    });
  });

  test("documents and an earlier result are passed over with a warning", async () => {
    for (const name of ["a.csv", "guide.pdf", "out/summary.json"]) write(`mixed/${name}`, "1,2\n");
    write("mixed/out/result.csv", "zone,lon,lat\n7,1,2\n");
    expect(await resolve("mixed")).toEqual({
      names: ["mixed/a.csv"],
      warnings: [
        expect.stringMatching(/guide\.pdf.*summary\.json/),
        expect.stringMatching(/earlier run: mixed\/out\/result\.csv/),
      ],
    });
  });

  describe.each([
    ["Delta", ["_delta_log/00000000000000000007.json", "_delta_log/7.checkpoint.parquet", "_change_data/c.parquet"]],
    ["Hudi", [".hoodie/hoodie.properties"]],
    [
      "Iceberg",
      ["metadata/v2.metadata.json", "metadata/snap-1.avro", "metadata/a-m0.avro", "metadata/version-hint.text"],
    ],
  ])("the files of a table in %s", (format, log) => {
    const rows = ["data/day=1/a.parquet", "data/day=1/b.parquet"].map((name) => `lake/${format}/${name}`);
    for (const name of [...rows, ...log.map((each) => `lake/${format}/${each}`)]) write(name, "PAR1");
    const inShell = [...new Set(log.map((name) => name.split("/")[0]).filter((name) => name[0] !== ".")), "data"];

    test.each(
      [
        [""],
        ["data"],
        ["data/day=1/"],
        ["*"],
        ["**/*.parquet"],
        ["data/*/*.parquet"],
        ["data/day=1/a.parquet", "data/day=1/b.parquet"],
        inShell,
      ].map((typed) => [typed]),
    )("get one warning when named as %j", async (typed) => {
      expect(await resolve(...typed.map((name) => `lake/${format}/${name}`))).toEqual({
        names: rows,
        warnings: [expect.stringContaining(`${format} table. Its log is not read`)],
      });
    });

    test("get none when one is named alone", async () => {
      expect(await resolve(rows[0])).toEqual({ names: [rows[0]], warnings: [] });
    });
  });

  test("a table's log alone is refused, and a folder that is only named like one is read", async () => {
    await expect(resolve("lake/Delta/_delta_log")).rejects.toThrow(/holds a table's log.* Name the table's own folder/);
    for (const name of ["data/a.parquet", "metadata/b.parquet"]) write(`plain/${name}`, "PAR1");
    expect(await resolve("plain/metadata", "plain/data")).toEqual({
      names: ["plain/metadata/b.parquet", "plain/data/a.parquet"],
      warnings: [],
    });
  });

  test("two versions of one file show Hudi without its log", async () => {
    const names = ["f1_0-1-1_20200301.parquet", "f1_0-2-2_20200302.parquet"].map((name) => `copied/${name}`);
    for (const name of names) write(name, "PAR1");
    for (const typed of [["copied"], names]) {
      expect((await resolve(...typed)).warnings).toEqual([expect.stringContaining("copied holds a Hudi table")]);
    }
  });

  test("the markers that a shell's * names are passed over with a warning", async () => {
    expect(await resolve("trips/2015/_SUCCESS", "trips/2015/a.csv")).toEqual({
      names: trips(0),
      warnings: [expect.stringMatching(/_SUCCESS/)],
    });
  });

  test("a file beside its own archive is read, with a warning", async () => {
    for (const name of ["a.csv", "a.csv.zip", "b (1).csv", "b.csv"]) write(`twins/${name}`, "1,2\n");
    const { names, warnings } = await resolve("twins");
    expect([names.length, warnings]).toEqual([4, [expect.stringMatching(/a\.csv\.zip and .*b\.csv\. .*twice/)]]);
  });

  test("every input must stand for something", async () => {
    write("bare/_SUCCESS", "");
    await expect(resolve("trips", "trip.csv")).rejects.toThrow(/There is no .* trip\.csv/);
    await expect(resolve("trips", "trips/*.tsv")).rejects.toThrow(/No file matches trips\/\*\.tsv/);
    await expect(resolve("bare")).rejects.toThrow(/bare holds no table, only _SUCCESS/);
  });

  test("a pinned version is that object or an error", async () => {
    const location = `${root}/trips/2015/_SUCCESS`;
    const { version } = (await store.stat(location)) as StoredObject;
    expect(await resolveInputs(store, [{ location, version }])).toMatchObject([{ location, version }]);
    await expect(resolveInputs(store, [{ location, version: "older" }])).rejects.toThrow(/replaced or deleted/);
    await expect(resolveInputs(store, [{ location: `${root}/trips`, version }])).rejects.toThrow(/replaced or deleted/);
  });
});

test("a file that is also reached by a link is read once", async () => {
  const file = write("linked/2015.csv", "1,2\n");
  fs.symlinkSync(file, path.join(folder, "linked/latest.csv"));
  const inputs = await resolveInputs(fileStore, [{ location: path.dirname(file) }]);
  expect(inputs).toMatchObject([{ location: file, warnings: [expect.stringMatching(/latest\.csv/)] }]);
});

test("a prefix of keys may end within a name", async () => {
  const inputs = await resolveInputs(bucketStore, [{ location: `${BUCKET}/trips/2016/lic` }]);
  expect(inputs.map(({ name }) => name)).toEqual([`${BUCKET}/trips/2016/license_plates.csv`]);
  await expect(resolveInputs(bucketStore, [{ location: `${BUCKET}/trips/2015/b.csv` }])).rejects.toThrow(/no object/);
});

test("a web address is not taken for a path", async () => {
  const name = "https://example.org/rows.csv?accessType=DOWNLOAD";
  await expect(resolveInputs(fileStore, [{ name, location: path.join(folder, name) }])).rejects.toThrow(/Download it/);
});

test("a folder is listed once, and a table of any size takes at most three reads", async () => {
  const table = (rows: number) =>
    lines(
      "time,lon,lat",
      repeated(rows, () => "2015-01-15,-73.985,40.758"),
    );
  for (const rows of [10, 1000, 100_000]) write(`sizes/${rows}.csv`, table(rows));
  const calls: string[] = [];
  const counting = new Proxy(fileStore, {
    get(target, method: keyof Store) {
      calls.push(method);
      return target[method];
    },
  });
  await detect(path.join(folder, "sizes"), {}, counting);
  expect(calls).toEqual(["stat", "list", ...repeated(1 + 1 + 3, () => "read")]);
});
