import type { Result } from "../../result.ts";
import { describeRun } from "../describe.ts";

/** Does the heavy work of `report.html`. What it returns gives the page, with the summary as it then stands. */
export async function prepareReport(result: Result): Promise<() => string> {
  const text = (): string => describeRun(result.summary).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return () => `<!doctype html><meta charset="utf-8"><title>gistar</title><p>${text()}</p>\n`;
}
