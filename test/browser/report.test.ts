import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { publish } from "../../lib/output/publish.ts";
import { boxGeometry } from "../../lib/space/box.ts";
import { fileStore } from "../../lib/store/files.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { HOSTILE, resultOf } from "../output/made-up.ts";
import { describeWithRealData, realFile } from "../support/real-data.ts";
import { gistar, scratchFolder } from "../support/run.ts";
import { describeInBrowser, findColour, mapPixels, openReport } from "./chromium.ts";
import { clickOn, colourOf, column, overflows, selectedCells, text } from "./parts.ts";

const { folder, write } = scratchFolder();

/** Twelve days on a grid of 12 × 12 cells, each with one event a day. A crowd is in the west for six, then in the east. */
const lines = indexes(12).flatMap((day) => {
  const event = (x: number, y: number) => `${10.005 + x / 100},${50.005 + y / 100},2024-03-${11 + day} 12:00`;
  const crowd = indexes(day === 2 ? 90 : 40).map(() => (day < 6 ? event(2, 3) : event(9, 8)));
  return [...indexes(144).map((cell) => event(cell % 12, Math.floor(cell / 12))), ...crowd];
});
const events = write("events.csv", `lon,lat,time\n${lines.join("\n")}\n,,2024-03-11 12:00\n`);

async function run(...args: string[]) {
  const out = fs.mkdtempSync(path.join(folder, "out-"));
  const { code, stderr } = await gistar([...args, "--out", out]);
  expect(code, stderr).toBe(0);
  return out;
}

function zonesFile(name: string, names: string[]) {
  const features = names.map((zone, index) => ({
    type: "Feature",
    properties: { id: index + 1, name: zone },
    geometry: boxGeometry([10 + index * 0.015, 50, 10 + (index + 1) * 0.015, 50.12]),
  }));
  return write(name, JSON.stringify({ type: "FeatureCollection", features }));
}

describeInBrowser("the page of other grids", () => {
  test.for([
    ["h3:8", "hexagons of H3 resolution 8"],
    ["1km", "cells of 1 km"],
  ])("--cell %s draws the hot place, and a click on it picks its row", async ([cell, name]) => {
    const { page } = await openReport(
      await run("hotspots", events, "--cell", cell, "--radius", "0", "--time-radius", "0"),
    );
    expect((await text(page, ".figures")).toLowerCase()).toContain(name.toLowerCase());
    expect(await text(page, ".finding")).toMatch(/50\.0[23]\d+°\sN, 10\.0[123]\d+°\sE, on Wed 13 Mar 2024/);
    await page.getByRole("slider").fill("10");
    await clickOn(page, "Hot, 99 %");
    expect((await selectedCells(page))[2]).toBe("2024-03-21");
    expect(await text(page, ".picked")).toMatch(/50\.0[789]\d+°\sN, 10\.[01]\d+°\sE/);
  });

  test("a cycle's steps have their own names, and the page says which events it is about", async () => {
    const { page } = await openReport(
      await run("hotspots", events, "--cycle", "week", "--where", "lon < 10.1 and '<b>' != 'x'"),
    );
    expect(await text(page, ".finding")).toMatch(/each week on (Tue|Wed|Thu) \(/);
    expect(await text(page, "header")).toContain("Only events where lon < 10.1 and '<b>' != 'x'.");
    await page.getByRole("slider").press("End");
    expect(await text(page, ".time p")).toMatch(/^Sun · /);
  });
});

describeInBrowser("the page of hot spots", () => {
  let out: string;
  beforeAll(async () => {
    out = await run("hotspots", events, "--radius", "0", "--time-radius", "0", "--top", "150");
  });

  test("leads with the hottest cell, and tells what was read and how it ran", async () => {
    const { page } = await openReport(out, { timezoneId: "America/Los_Angeles" });
    expect(await text(page, ".finding")).toMatch(/50\.035°\sN, 10\.025°\sE, on Wed 13 Mar 2024 \(91 events\)/);
    expect(await page.locator(".map .rank:not(.other)").first().textContent()).toBe("1");
    expect(await text(page, ".counts")).toMatch(/2,259\s+read\s+2,258\s+used\s+1\s+skipped: with no location/);
    expect(await text(page, ".command")).toContain(`gistar hotspots ${events} --radius 0`);
    expect(await page.locator(".timeline rect").count()).toBeGreaterThan(4);
  });

  test("the slider moves the hot spot from the west to the east", async () => {
    const { page } = await openReport(out);
    const colour = await colourOf(page, "Hot, 99 %");
    await page.getByRole("slider").fill("0");
    const west = await findColour(page, colour);
    await page.getByRole("slider").press("End");
    expect(await text(page, ".time p")).toContain("Fri 22 Mar 2024 · 184 events");
    expect(Number((await findColour(page, colour))?.x) - Number(west?.x)).toBeGreaterThan(100);
  });

  test("play runs to the last step and stops", async () => {
    const { page } = await openReport(out);
    await page.getByRole("slider").fill("8");
    await page.getByRole("button", { name: "Play" }).click();
    await page.getByRole("button", { name: "Play" }).waitFor();
    expect(await page.getByRole("slider").inputValue()).toBe("11");
  });

  test("a row picks its place and step, and the arrows move on from it", async () => {
    const { page } = await openReport(out);
    const before = await mapPixels(page);
    await page.locator(".rows tbody tr", { hasText: "2024-03-17" }).first().click();
    expect(await text(page, ".picked")).toMatch(/50\.085°\sN, 10\.095°\sE[\s\S]*252 events[\s\S]*17 Mar 2024: 41/);
    expect(await mapPixels(page)).not.toBe(before);
    await page.keyboard.press("ArrowDown");
    expect(await page.getByRole("slider").inputValue()).toBe("7");
    expect(await text(page, ":focus")).toContain("2024-03-18");
  });

  test("a place on the map selects its row, on whatever page of the table", async () => {
    const { page } = await openReport(out);
    await page.getByRole("button", { name: "z", exact: true }).dblclick();
    await page.getByRole("slider").fill("10");
    await clickOn(page, "Hot, 99 %");
    expect((await selectedCells(page)).slice(1, 3)).toEqual([await text(page, ".picked h2"), "2024-03-21"]);
    expect(await text(page, ".picked")).toMatch(/50\.085°\sN, 10\.095°\sE/);
    expect(await text(page, ".pager")).toContain("101–150 of 150");
  });

  test("a heading sorts by number, one way and then the other", async () => {
    const { page } = await openReport(out);
    const heading = page.getByRole("button", { name: "rank", exact: true });
    await heading.press("Enter");
    expect((await column(page, 1)).slice(8, 11)).toEqual(["9", "10", "11"]);
    await heading.press("Enter");
    expect((await column(page, 1))[0]).toBe("150");
  });

  test("street tiles are asked for only by the switch, and are credited", async () => {
    const { page, requests } = await openReport(out);
    const body = Buffer.from((await mapPixels(page)).split(",")[1], "base64");
    await page.route(/^https:/, (route) => route.fulfill({ body, contentType: "image/png" }));
    expect(requests).toEqual([]);
    await page.getByRole("switch").check();
    await page.locator(".leaflet-tile-loaded").first().waitFor();
    expect(await text(page, ".leaflet-control-attribution")).toContain("Streets © OpenStreetMap contributors");
    await page.getByRole("switch").uncheck();
    expect(await page.locator(".leaflet-tile").count()).toBe(0);
    for (const url of requests.splice(0))
      expect(url).toMatch(/^https:\/\/tile\.openstreetmap\.de\/\d+\/\d+\/\d+\.png$/);
  });

  test("fits a phone's width", async () => {
    const { page } = await openReport(out, { viewport: { width: 340, height: 700 } });
    expect(await overflows(page)).toBe(false);
    expect((await page.locator(".map").boundingBox())?.width).toBeGreaterThan(300);
  });

  test("without JavaScript it still gives the summary", async () => {
    const { page } = await openReport(out, { javaScriptEnabled: false });
    expect(await text(page, "main")).toContain("Read 2,259 rows");
  });
});

describeInBrowser("the other pages", () => {
  test("trends maps the patterns, explains all 17, and shows a step when the slider moves", async () => {
    const { page } = await openReport(await run("trends", events, "--radius", "0", "--time-radius", "0"));
    expect(await text(page, ".finding")).toContain("1 hot spot (1 consecutive)");
    expect(await page.locator(".guide li").count()).toBe(17);
    await page.locator(".rows tbody tr").nth(5).click();
    await clickOn(page, "Consecutive hot spot");
    expect(await text(page, ".picked")).toContain("Consecutive hot spot · hot in 6 steps");
    await page.getByRole("slider").fill("0");
    expect(await text(page, ".legend")).toContain("Neither hot nor cold");
    await page.getByRole("button", { name: "Patterns" }).click();
    expect(await text(page, ".legend")).toContain("No pattern");
  });

  test("an analysis without time has no slider", async () => {
    const { page } = await openReport(await run("hotspots", events, "--step", "all"));
    expect(await text(page, ".picked")).toMatch(/events · z = /);
    expect(await page.getByRole("slider").count()).toBe(0);
  });

  const zones = zonesFile("zones.geojson", ["West", "Middle"]);
  const pair = write("pair.csv", "x,y\n583000,4507000\n583030,4507040\n");
  test.each([
    [["zones", events, "--zones", zones], "The busiest is Middle", "Middle"],
    [["range", events, "--rect", "10,50,10.02,50.01"], "24 of 2,258 points lie", "Inside the rectangle"],
    [["range-join", events, "--zones", zones], "866 matches", "In zone 1"],
    [["distance", events, "--point", "10.006,50.005", "--within", "100m"], "12 of 2,258", "Distance 71.47 m"],
    [["nearest", pair, "--point", "583000,4506990"], "2 nearest to 583000, 4506990", "Distance 10"],
    [["distance-join", pair, "--with", pair, "--within", "50"], "4 pairs", "Distance 0"],
  ])("a query shows its matches (%#)", async (args, finding, picked) => {
    const { page } = await openReport(await run(...args));
    expect(await text(page, ".finding")).toContain(finding);
    const before = await mapPixels(page);
    await page.locator(".rows tbody tr").first().click();
    expect(await text(page, ".picked")).toContain(picked);
    expect(await mapPixels(page)).not.toBe(before);
  });

  test.each([
    [["range", events, "--rect", "0,0,1,1"], "0 of 2,258"],
    [["zones", events, "--zones", zones, "--count"], "866 matches"],
    [["distance-join", pair, "--with", pair, "--within", "1", "--count"], "2 pairs"],
  ])("a query with no rows to show still has its answer (%#)", async (args, finding) => {
    const { page } = await openReport(await run(...args));
    expect(await text(page, ".finding")).toContain(finding);
  });

  test("matches on both sides of 180° are drawn together", async () => {
    const points = write("fiji.csv", "lon,lat\n179.5,-17\n-179.5,-17\n");
    const { page } = await openReport(await run("nearest", points, "--point", "179.9,-17", "--unit", "km"));
    const [west, east] = await Promise.all(
      ["1", "2"].map((rank) => page.locator(".map .rank", { hasText: rank }).boundingBox()),
    );
    expect(Number(east?.x) - Number(west?.x)).toBeGreaterThan(300);
  });

  test("hostile names of zones, columns and files stay text", async () => {
    const [markup] = HOSTILE;
    const input = write("<img src=x onerror=alert(1)>.csv", `lon,lat,time,<b>w</b>\n${lines.join(",2\n")},2\n`);
    const hostile = zonesFile("<i>.geojson", [HOSTILE[1], markup, ...HOSTILE.slice(2)]);
    const args = ["--zones", hostile, "--weight", "<b>w</b>", "--radius", "0", "--time-radius", "0", "--top", "all"];
    const { page } = await openReport(await run("hotspots", input, ...args));
    expect(await page.title()).toBe(`Hot spots: ${input}`);
    expect(await text(page, ".finding")).toContain(markup);
    expect(await text(page, ".time")).toContain("Total <b>w</b>");
    expect(await column(page, 3)).toEqual(expect.arrayContaining(HOSTILE.slice(0, 5)));
    const mark = await page.locator(".map .rank.chosen").boundingBox();
    await page.mouse.move(Number(mark?.x) + 10, Number(mark?.y) + 10);
    expect(await text(page, ".leaflet-tooltip")).toContain(markup);
    expect(await page.locator("img, b, i").count()).toBe(0);
    await page.setViewportSize({ width: 340, height: 700 });
    expect(await overflows(page)).toBe(false);
  });

  test("a large run in the cloud is under 5 MB, says what it leaves out, and shows its cost", async () => {
    const rows = indexes(60_000).map((n) => [`row ${n}`, 100 * Math.sin(n), 60 * Math.cos(n * n)]);
    const result = resultOf([HOSTILE[0], "x", "y"], rows);
    const requests = { s3Reads: 900, s3Writes: 80, invocations: 40, transitions: 130 };
    result.summary.cloud = { run: "20240311-a", requests, gbSeconds: 52.5, cost: 0.004_71 };
    const out = path.join(folder, "large");
    await publish(fileStore, result, { folder: out });
    expect(fs.statSync(path.join(out, "report.html")).size).toBeLessThan(5_000_000);
    const { page } = await openReport(out);
    expect(await text(page, ".omissions")).toContain("an even sample of 20,000 of the 60,000 rows");
    expect(await text(page, ".rows th")).toBe(HOSTILE[0]);
    expect(await text(page, ".running")).toMatch(/\$0\.0047[\s\S]*52\.5 GB-seconds in 40 invocations/);
  });

  describeWithRealData("of real trips", () => {
    test("names and draws the taxi zones", async () => {
      const [trips, taxiZones] = ["green_tripdata_2021-01.parquet", "taxi_zones.geojson"].map((name) =>
        realFile(`tlc/${name}`),
      );
      const { page } = await openReport(await run("hotspots", trips, "--zones", taxiZones));
      expect(await text(page, ".finding")).toContain("East Harlem North on Thu 28 Jan 2021");
      const mark = await page.locator(".map .rank", { hasText: /^2$/ }).boundingBox();
      await page.mouse.click(Number(mark?.x) + 10, Number(mark?.y) + 10);
      expect(await selectedCells(page)).toContain("Central Harlem");
    });
  });
});
