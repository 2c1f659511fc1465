import fs from "node:fs";
import path from "node:path";
import type { Page } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import { indexes } from "../../lib/util/numbers.ts";
import { HOSTILE } from "../output/made-up.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { type Case, casesCsv, repeated } from "../support/town.ts";
import { describeInBrowser, findColour, mapPixels, openReport } from "./chromium.ts";
import { clickOn, colourOf, column, overflows, selectedCells, text } from "./parts.ts";

const { folder, write } = scratchFolder();
const [MARKUP] = HOSTILE;

/** 28 days on 16 × 16 cells. One place is always busy, one grows, and two have an outbreak. */
const cases: Case[] = indexes(28).flatMap((t) => [
  ...indexes(256).map((cell) => ({ x: cell % 16, y: cell >> 4, t, label: "Elsewhere" })),
  ...repeated(60, { x: 3, y: 3, t, label: "Marché" }),
  ...repeated(30 + t, { x: 12, y: 12, t, label: "Harbour" }),
  ...repeated(t === 4 ? 90 : 0, { x: 12, y: 3, t, label: MARKUP }),
  ...repeated(t === 20 ? 50 : 0, { x: 3, y: 12, t, label: "Stadium" }),
]);
const events = write("cases.csv", `${casesCsv(cases)},,2021-03-02T10:00:00,,1\n`);

async function run(command: string, ...args: string[]) {
  const out = fs.mkdtempSync(path.join(folder, "out-"));
  const { code, stderr } = await gistar([command, ...args, "--out", out]);
  expect(code, stderr).toBe(0);
  return out;
}
const named = (command: string, ...flags: string[]) =>
  run(command, events, "--cell", "0.01", "--names", "street", ...flags);
const names = (page: Page) => column(page, 2);
const legendEntry = (page: Page, name: string) => page.locator(".legend").getByRole("button", { name });

async function saved(page: Page, format: string) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: `Save the map as ${format}` }).press("Enter"),
  ]);
  expect(download.suggestedFilename()).toBe(`map.${format.toLowerCase()}`);
  return fs.readFileSync(await download.path());
}

async function chooseRange(page: Page, from: string, to: string) {
  await page.getByLabel("From step").selectOption(from);
  await page.getByLabel("To step").selectOption(to);
}

describeInBrowser("the page of areas", () => {
  let out: string;
  beforeAll(async () => {
    out = await named("areas", "--radius", "0", "--where", "cases = 1");
  });

  test("opens with the findings in words, and what was filtered and skipped", async () => {
    const { page } = await openReport(out);
    expect(await text(page, ".finding")).toMatch(/^2 hot areas hold .* The strongest, Marché, has 1,708 events/);
    expect(await text(page, ".finding strong")).toBe("Marché");
    expect(await text(page, ".used")).toMatch(
      /^Only events where cases = 1\. Used [\d,]+ of [\d,]+ rows, and skipped 1 with no location/,
    );
    await page.locator(".next").getByRole("button", { name: "Harbour" }).click();
    expect((await selectedCells(page))[1]).toBe("Harbour");
  });

  test("a shape selects its row, a row its shape, and hovering names it", async () => {
    const { page } = await openReport(out);
    await clickOn(page, "Hot and rising");
    expect((await selectedCells(page))[1]).toBe("Harbour");
    expect(await text(page, ".leaflet-tooltip")).toMatch(/^Harbour\n1,246 events · .* · rising$/);
    const before = await mapPixels(page);
    await page.locator(".rows tbody tr").first().click();
    expect(await text(page, ".map .rank.chosen")).toBe("1");
    expect(await mapPixels(page)).not.toBe(before);
  });

  test("the series stands against what was expected, on labelled axes", async () => {
    const { page } = await openReport(out);
    expect(await text(page, ".plot figcaption")).toMatch(/Events per day\s+Observed\s*Expected/);
    expect(await page.locator(".y-ticks span").allTextContents()).toEqual(["80", "60", "40", "20", "0"]);
    expect(await page.locator(".x-ticks span").allTextContents()).toEqual(
      ["1", "10", "19", "28"].map((day) => `${day} Mar 2021`),
    );
    await page.locator(".plot .chart").hover({ position: { x: 2, y: 50 } });
    expect(await text(page, ".plot figcaption")).toMatch(/Mon 1 Mar 2021: 61 against 5\d/);
    await chooseRange(page, "Mon 1 Mar 2021", "Tue 2 Mar 2021");
    expect(await text(page, ".picked")).toMatch(/In the chosen range: 122 events against 1\d\d expected/);
  });

  test("the legend filters the map and the table, by keyboard too", async () => {
    const { page } = await openReport(out);
    const steady = await colourOf(page, "Hot and steady");
    await legendEntry(page, "Hot and rising").press("Enter");
    expect(await names(page)).toEqual(["Harbour"]);
    expect(await findColour(page, steady)).toBeUndefined();
    expect(await text(page, ".pager")).toBe("1 of 2 rows");
    await legendEntry(page, "Hot and steady").click();
    expect(await names(page)).toHaveLength(2);
    await legendEntry(page, "Show all").click();
    expect(await page.locator('.legend [aria-pressed="true"]').count()).toBe(0);
    expect(await findColour(page, steady)).toBeDefined();
  });

  test("a search finds a name in any case and without its accents, and Enter picks it", async () => {
    const { page } = await openReport(out);
    const box = page.getByRole("searchbox");
    await box.fill("MARCHE");
    expect([await names(page), await page.locator(".map .rank").count()]).toEqual([["Marché"], 1]);
    await box.fill("harb");
    await box.press("Enter");
    expect(await text(page, ".picked h2")).toBe("Harbour");
    await box.fill("nowhere");
    expect(await text(page, ".rows .empty")).toMatch(/^No row is left/);
  });

  test("the map saves as SVG with its legend, scale bar, credits and towns, and as a PNG of that", async () => {
    const { page } = await openReport(out);
    const picture = (await saved(page, "SVG")).toString();
    for (const part of [
      "Hot areas: cases.csv",
      "Hot and rising",
      "Frankfurt",
      "OpenStreetMap contributors",
      "GeoNames",
    ])
      expect(picture).toContain(part);
    expect(picture).toMatch(/>[125] km</);
    expect(picture).toContain(`<g fill="${await colourOf(page, "Hot and rising")}"`);
    const png = await saved(page, "PNG");
    expect([png.toString("latin1", 1, 4), png.readUInt32BE(16)]).toEqual([
      "PNG",
      2 * Number(/width="(\d+)"/.exec(picture)?.[1]),
    ]);
    expect(png.length).toBeGreaterThan(30_000);
  });

  test("on paper the map is that picture, and the controls are gone", async () => {
    const { page } = await openReport(out);
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    await page.emulateMedia({ media: "print" });
    const visible = (selector: string) => page.locator(selector).first().isVisible();
    expect(await Promise.all([".printed svg", ".rows tbody tr", ".plot"].map(visible))).toEqual([true, true, true]);
    expect(await Promise.all([".map", ".time", ".rows input"].map(visible))).toEqual([false, false, false]);
  });

  test("Tab reaches every control, and the page fits a phone", async () => {
    const { page } = await openReport(out, { viewport: { width: 340, height: 700 } });
    const reached: string[] = [];
    for (let stop = 0; stop < 30; stop++) {
      await page.keyboard.press("Tab");
      reached.push(
        await page.evaluate(
          () => document.activeElement?.ariaLabel ?? document.activeElement?.textContent?.slice(0, 20) ?? "",
        ),
      );
    }
    const controls = [
      "Harbour",
      "Save the map as PNG",
      "Save the map as SVG",
      "Hot and rising",
      "From step",
      "To step",
      "Search by name",
      "rank",
    ];
    expect(reached).toEqual(expect.arrayContaining(controls));
    expect(await overflows(page)).toBe(false);
  });
});

describeInBrowser("the page of anomalies", () => {
  let out: string;
  beforeAll(async () => {
    out = await named("anomalies", "--replicates", "99", "--top", "2");
  });

  test("a range of time leaves the anomalies in it, whether chosen or dragged", async () => {
    const { page } = await openReport(out);
    expect(await page.getByRole("slider").count()).toBe(0);
    await chooseRange(page, "Mon 15 Mar 2021", "Sun 28 Mar 2021");
    expect(await names(page)).toEqual(["Stadium"]);
    expect(await text(page, ".views")).toBe("Mon 15 Mar 2021 to Sun 28 Mar 2021");
    await page.getByRole("button", { name: "Clear the range" }).click();
    expect(await names(page)).toHaveLength(2);
    const chart = page.locator(".time .chart");
    await chart.dragTo(chart, { sourcePosition: { x: 200, y: 10 }, targetPosition: { x: 2, y: 10 } });
    expect([await names(page), await page.locator(".map .rank").allTextContents()]).toEqual([[MARKUP], ["1"]]);
  });

  test("a name from the file stays text in the page and in the SVG", async () => {
    const { page } = await openReport(out);
    for (const part of [".finding", ".picked h2", ".rows tbody"]) expect(await text(page, part)).toContain(MARKUP);
    await page.getByRole("searchbox").fill(MARKUP);
    const picture = (await saved(page, "SVG")).toString();
    const parsed = await page.evaluate((source) => {
      const root = new DOMParser().parseFromString(source, "image/svg+xml");
      return {
        text: root.documentElement.textContent,
        strays: root.querySelectorAll("img, script, parsererror").length,
      };
    }, picture);
    expect(parsed).toEqual({ text: expect.stringContaining(MARKUP), strays: 0 });
    expect(await page.locator("img").count()).toBe(0);
  });
});

describeInBrowser("the other pages", () => {
  test("compare has a diverging map, of more places than it has rows", async () => {
    const { page } = await openReport(await named("compare", "--split", "2021-03-15", "--radius", "0", "--top", "1"));
    const [rose, fell] = await Promise.all(
      ["Rose, 99 %", "Fell, 99 %"].map(async (entry) => findColour(page, await colourOf(page, entry))),
    );
    expect(Number(fell?.y)).toBeGreaterThan(Number(rose?.y));
    expect(await selectedCells(page)).toEqual(expect.arrayContaining([MARKUP, "99 % fell"]));
    await page.getByRole("searchbox").fill("km");
    await legendEntry(page, "Rose, 99 %").click();
    await page.getByRole("searchbox").press("Enter");
    expect(await text(page, ".picked")).toMatch(/before, \d+ after \([\d.]+ expected\) · z = \d/);
  });

  test("where nothing stands out the page says so, over a map of the events", async () => {
    const even = write("even.csv", casesCsv(indexes(3000).map((n) => ({ x: n % 13, y: n % 11, t: n % 10 }))));
    const { page } = await openReport(await run("areas", even, "--cell", "0.01"));
    expect(await text(page, ".finding")).toMatch(/^Nothing stands out/);
    expect(await text(page, ".rows .empty")).toBe("Nothing stands out.");
    expect((await saved(page, "SVG")).toString()).toContain("Frankfurt");
  });

  test("hot cells have names, and a range shows each at its strongest", async () => {
    const { page } = await openReport(
      await run("hotspots", events, "--radius", "0", "--time-radius", "0", "--top", "60"),
    );
    expect((await names(page))[0]).toMatch(/^[\p{L} -]+ \([\d.]+ km [NESW]+\)$/u);
    const mark = await page.locator(".map .rank.chosen").boundingBox();
    await page.mouse.move(Number(mark?.x) + 10, Number(mark?.y) + 10);
    expect(await text(page, ".leaflet-tooltip strong")).toBe((await names(page))[0]);
    await chooseRange(page, "Sat 20 Mar 2021", "Mon 22 Mar 2021");
    expect(new Set(await column(page, 3))).toEqual(new Set(["2021-03-20", "2021-03-21", "2021-03-22"]));
    expect(await page.locator(".map .rank:not(.other)").count()).toBe(3);
    const ranged = await mapPixels(page);
    await page.getByRole("slider").fill("19");
    expect(await text(page, ".pager")).toBe("60 rows");
    expect(await mapPixels(page)).not.toBe(ranged);
  });

  test("a weekly cycle has a grid of hours by weekdays, whose squares choose a step", async () => {
    const { page } = await openReport(await run("hotspots", events, "--cycle", "week", "--step", "3h"));
    expect(await page.locator('.week th[scope="row"]').allTextContents()).toEqual([
      "Mon",
      "Tue",
      "Wed",
      "Thu",
      "Fri",
      "Sat",
      "Sun",
    ]);
    expect(await page.locator(".week td").count()).toBe(56);
    await page.locator('.week td[title^="Wed 06:00"]').click();
    expect(await text(page, ".time p")).toMatch(/^Wed 06:00 · /);
    expect(await page.locator(".week .now").getAttribute("title")).toMatch(/^Wed 06:00/);
  });

  test("a lake and its shore are drawn with no network", async () => {
    const shore = write("geneva.csv", "lon,lat\n6.14,46.2\n6.63,46.52\n6.91,46.43\n");
    const { page } = await openReport(await run("nearest", shore, "--point", "6.5,46.4", "--unit", "km"));
    await mapPixels(page);
    const mark = await page.locator(".map .rank", { hasText: "1" }).boundingBox();
    const [red, , blue] = await page
      .locator(".map canvas")
      .first()
      .evaluate(
        (canvas: HTMLCanvasElement, at) => {
          const { left, top } = canvas.getBoundingClientRect();
          return [...(canvas.getContext("2d")?.getImageData(at.x - left + 10, at.y - top + 75, 1, 1).data ?? [])];
        },
        { x: Number(mark?.x), y: Number(mark?.y) },
      );
    expect(blue - red).toBeGreaterThan(10);
    expect((await saved(page, "SVG")).toString()).toContain("Thonon");
  });

  describeWithRealData("of real events", () => {
    test.for([
      ["areas", "other/uber-raw-data-apr14.csv.gz"],
      ["compare", "other/uber-raw-data-apr14.csv.gz", "--split", "2014-04-16"],
      ["anomalies", "field/la_crime.csv", "--replicates", "19"],
      ["areas", "field/usgs_earthquakes.geojson"],
    ])("%s of %s is under 5 MB and fits a phone", async ([command, file, ...flags]) => {
      const out = await run(command, realFile(file), ...flags);
      expect(fs.statSync(`${out}/report.html`).size).toBeLessThan(5_000_000);
      const { page } = await openReport(out, { viewport: { width: 360, height: 740 } });
      expect(await text(page, ".finding")).toMatch(/expected/);
      expect(await overflows(page)).toBe(false);
    });
  });
});
