import type { Page } from "playwright-core";
import { findColour } from "./chromium.ts";

export const text = (page: Page, selector: string) => page.locator(selector).first().innerText();
export const column = (page: Page, number: number) => page.locator(`.rows td:nth-child(${number})`).allTextContents();
export const selectedCells = (page: Page) => page.locator('.rows [aria-selected="true"] td').allTextContents();
export const overflows = (page: Page) => page.evaluate(() => document.documentElement.scrollWidth > innerWidth);

export async function colourOf(page: Page, entry: string) {
  return String(await page.locator(".legend li", { hasText: entry }).locator("[fill]").first().getAttribute("fill"));
}

export async function clickOn(page: Page, entry: string) {
  const patch = await findColour(page, await colourOf(page, entry));
  await page.mouse.click(Number(patch?.x), Number(patch?.y));
}
