import fs from "node:fs";
import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { FORMATS, formatResult } from "../../lib/output/format.ts";
import { copyResult, publish } from "../../lib/output/publish.ts";
import { readStoredResult } from "../../lib/output/stored.ts";
import type { Result } from "../../lib/result.ts";
import { fileStore } from "../../lib/store/files.ts";
import type { Store } from "../../lib/store/store.ts";
import { scratchFolder } from "../support/run.ts";
import { HOSTILE, joined, resultOf } from "./made-up.ts";

const scratch = scratchFolder();
const newFolder = () => fs.mkdtempSync(path.join(scratch.folder, "out-"));
const contents = (folder: string) =>
  Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name), "utf8")]));
const small = (name = "a") => resultOf(["name"], [[name, -74, 40.7]]);

async function published(result = small()) {
  const folder = newFolder();
  await publish(fileStore, result, { folder });
  return folder;
}

/** Real files, with `spy` told of each write and commit before it happens. */
function watchedStore(spy: (action: "write" | "commit", file: string) => void): Store {
  return {
    ...fileStore,
    async create(location) {
      const sink = await fileStore.create(location);
      return {
        discard: sink.discard,
        async write(bytes) {
          spy("write", path.basename(location));
          await sink.write(bytes);
        },
        async commit() {
          spy("commit", path.basename(location));
          await sink.commit();
        },
      };
    },
  };
}

describe("publish", () => {
  const FILES = ["result.csv", "result.geojson", "result.qml", "report.html", "summary.json"];

  test("shows no file until all are written, and summary.json last", async () => {
    const actions: string[] = [];
    const store = watchedStore((action, file) => actions.push(`${action} ${file}`));
    await publish(store, small(), { folder: newFolder() });
    expect(actions.slice(actions.indexOf("commit result.csv"))).toEqual(FILES.map((file) => `commit ${file}`));
  });

  test("reads the rows once", async () => {
    const result = small();
    const rows = vi.spyOn(result, "rows");
    await published(result);
    expect(rows).toHaveBeenCalledOnce();
  });

  test("counts its own time, and lets the caller amend the summary", async () => {
    const folder = newFolder();
    await publish(fileStore, small(), { folder, amend: (summary) => void summary.warnings.push("Amended.") });
    const { warnings, seconds } = JSON.parse(contents(folder)["summary.json"]);
    expect(warnings).toEqual(["Amended."]);
    expect(seconds.publish).toBeGreaterThan(0.001);
    expect(seconds.total).toBe(seconds.publish);
  });

  test.each(FILES)("a full disk at %s leaves the earlier result as it was", async (failing) => {
    const folder = await published();
    const before = contents(folder);
    const store = watchedStore((_, file) => {
      if (file === failing) throw new Error("no room");
    });
    await expect(publish(store, small("b"), { folder })).rejects.toThrow("no room");
    expect(contents(folder)).toEqual(before);
  });

  test("an interruption leaves nothing, not even the folders that it made", async () => {
    const parent = newFolder();
    const controller = new AbortController();
    const store = watchedStore((_, file) => file === "result.geojson" && controller.abort());
    const destination = { folder: path.join(parent, "new/deeper"), signal: controller.signal };
    await expect(publish(store, small(), destination)).rejects.toThrow(/aborted/);
    expect(fs.readdirSync(parent)).toEqual([]);
  });

  test("a folder in the place of a file is refused before anything is written", async () => {
    const folder = newFolder();
    fs.mkdirSync(path.join(folder, "summary.json"));
    await expect(publish(fileStore, small(), { folder })).rejects.toThrow(/summary.json is a folder.*--out/);
    expect(fs.readdirSync(folder)).toEqual(["summary.json"]);
  });

  test("replaces an earlier result and spares other files", async () => {
    const folder = await published();
    fs.writeFileSync(path.join(folder, "notes.txt"), "mine");
    await publish(fileStore, small("b"), { folder });
    expect(contents(folder)).toMatchObject({ "notes.txt": "mine", "result.csv": "name\nb\n" });
  });

  test("a copy has the same bytes, and a copy of a partial result is none", async () => {
    const [from, whole, partial] = [await published(), newFolder(), newFolder()];
    await copyResult(fileStore, { from, folder: whole });
    expect(contents(whole)).toEqual(contents(from));
    fs.rmSync(path.join(from, "summary.json"));
    await expect(copyResult(fileStore, { from, folder: partial })).rejects.toThrow("has no summary.json");
    expect(contents(partial)).toEqual({});
  });
});

describe("a stored result", () => {
  const ring = [
    [0, 0],
    [0, 1],
    [1, 1],
    [0, 0],
  ];
  const cases: Record<string, () => Result> = {
    "hostile names": () => resultOf([...HOSTILE, "2", "1"], [[...HOSTILE, null, "\ud800", 1, 2]]),
    "megabytes of wide characters": () =>
      resultOf(
        ["n", "text"],
        Array.from({ length: 9000 }, (_, n) => [n / 7, "東京🚕".repeat(20), n / 100, 0]),
      ),
    "scores and polygons": () =>
      resultOf(
        ["zone", "time", "z", "p"],
        [
          ["007", "2021-01-01T00:00:00", -0, 1e-310],
          [8, null, 1 / 3, 1],
        ],
        { geometry: () => ({ type: "Polygon", coordinates: [ring] }) },
        { analysis: "hotspots" },
      ),
    "a count": () =>
      resultOf(
        ["count"],
        [[12]],
        { bare: true, geometry: () => null },
        { analysis: "range", rect: "0,0,1,1", count: true },
      ),
    "no rows": () => resultOf(["x", "y"], []),
  };

  test.each(Object.keys(cases))("of %s prints the same bytes in every format", async (name) => {
    const result = cases[name]();
    const stored = await readStoredResult(fileStore, await published(result));
    for (const format of FORMATS) {
      expect(await joined(formatResult(stored, format))).toBe(await joined(formatResult(result, format)));
    }
  });

  test.each([
    ["summary.json", (text: string) => text.replace('"formatVersion": 1', '"formatVersion": 2'), "format version 2"],
    ["summary.json", (text: string) => text.slice(0, 20), "cut short"],
    ["result.geojson", (text: string) => text.replace("]}\n", ""), "cut short"],
    ["result.geojson", (text: string) => text.replace('"a"', '"a'), "cut short or changed"],
    ["result.geojson", (text: string) => text.replace('"type":"Feature"', '"type": "Feature"'), "cut short or changed"],
  ])("with a damaged %s is refused (%#)", async (file, damage, message) => {
    const folder = await published();
    fs.writeFileSync(path.join(folder, file), damage(contents(folder)[file]));
    const printing = readStoredResult(fileStore, folder).then((stored) => joined(formatResult(stored, "csv")));
    await expect(printing).rejects.toMatchObject({ name: "InputError", message: expect.stringContaining(message) });
  });
});
