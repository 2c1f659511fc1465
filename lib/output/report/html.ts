import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { assetPath } from "../../assets.ts";
import type { Result } from "../../result.ts";
import { takeTurn } from "../../util/interruption.ts";
import { describeRun, inputsName, subjectOf } from "../describe.ts";
import { accountOf } from "./account.ts";
import { ELEMENTS } from "./data.ts";
import { exhibitOf } from "./exhibit.ts";
import { type ChosenRows, chooseRows } from "./rows.ts";
import { escapeHtml } from "./text.ts";

/** The page without its data. Each slot is a comment such as `<!--title-->`. */
export const PAGE_ASSET = "page.html";

/** What is left of 5 MB by the page itself (0.25 MB) and by an account at its largest (0.5 MB). */
const EXHIBIT_BYTES = 4_200_000;

/**
 * Does the heavy work of `report.html`, and reads `rows` to their end.
 * What it returns gives the page, with the summary as it then stands.
 */
export async function prepareReport(result: Result, rows: ReturnType<Result["rows"]>): Promise<() => string> {
  const exhibit = await fittedExhibit(result, await chooseRows(result, rows));
  const page = fs.readFileSync(assetPath(PAGE_ASSET), "utf8");
  return () => {
    const account = accountOf(result);
    const slots: Record<string, string> = {
      title: escapeHtml(`${subjectOf(account.summary)}: ${inputsName(account.summary.inputs)}`),
      summary: escapeHtml(describeRun(account.summary)),
      data: element(ELEMENTS.exhibit, exhibit) + element(ELEMENTS.account, packed(account)),
    };
    return page.replace(/<!--(title|summary|data)-->/g, (_, slot: string) => slots[slot]);
  };
}

async function fittedExhibit(result: Result, rows: ChosenRows): Promise<string> {
  for (let share = 1; ; ) {
    const exhibit = packed(await exhibitOf(result, rows, share).finally(takeTurn));
    await takeTurn();
    if (exhibit.length <= EXHIBIT_BYTES) return exhibit;
    share *= (0.85 * EXHIBIT_BYTES) / exhibit.length;
  }
}

/** Base64 has no character that means anything in HTML, so no name can break out of it. */
function packed(data: unknown): string {
  return gzipSync(JSON.stringify(data), { level: 4 }).toString("base64");
}

function element(id: string, text: string): string {
  return `<script type="application/octet-stream" id="${id}">${text}</script>\n`;
}
