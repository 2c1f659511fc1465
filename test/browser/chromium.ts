import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";

const executablePath = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, name)))
  .find((file) => fs.existsSync(file));

let browser: Browser;

/** A suite that drives a page, skipped with a hint where there is no browser. */
export function describeInBrowser(name: string, suite: () => void) {
  if (!executablePath) console.warn(`Skipped "${name}": install Chromium or Chrome and put it on PATH.`);
  describe.skipIf(!executablePath)(name, () => {
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath });
    });
    afterAll(() => browser?.close());
    suite();
  });
}

/** Opens a folder's report from disk, offline. The test fails if the page logs an error or leaves a request in `requests`. */
export async function openReport(folder: string, options: BrowserContextOptions = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true, ...options });
  const address = pathToFileURL(path.join(folder, "report.html")).href;
  const [requests, errors]: string[][] = [[], []];
  page.on("request", (request) => request.url() !== address && requests.push(request.url()));
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(String(error.stack)));
  onTestFinished(async () => {
    await page.close();
    expect({ requests, errors }).toEqual({ requests: [], errors: [] });
  });
  await page.goto(address);
  await page.waitForSelector(options.javaScriptEnabled === false ? ".fallback" : "header");
  return { page, requests };
}

/** The canvas with the findings, once it has been drawn. */
async function findings(page: Page) {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  return page.locator(".map canvas").last();
}

export async function mapPixels(page: Page) {
  return (await findings(page)).evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
}

/** The middle of the patch of the map that has this colour, on the page. Undefined if there is none. */
export async function findColour(page: Page, hex: string) {
  const levels = [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
  return (await findings(page)).evaluate((canvas: HTMLCanvasElement, colour) => {
    // Reading the page's own canvas twice would draw a warning in the console.
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy?.drawImage(canvas, 0, 0);
    const data = copy?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
    const sum = { x: 0, y: 0, count: 0 };
    for (let pixel = 0; pixel < data.length / 4; pixel++) {
      if (colour.some((level, channel) => Math.abs(data[4 * pixel + channel] - level) > 3)) continue;
      sum.x += pixel % canvas.width;
      sum.y += Math.floor(pixel / canvas.width);
      sum.count++;
    }
    const { left, top } = canvas.getBoundingClientRect();
    return sum.count > 20 ? { x: left + sum.x / sum.count, y: top + sum.y / sum.count } : undefined;
  }, levels);
}
