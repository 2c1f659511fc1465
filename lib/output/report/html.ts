import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { assetPath } from "../../assets.ts";
import type { Result } from "../../result.ts";
import { presentationOf } from "../../settings/schema.ts";
import { takeTurn } from "../../util/interruption.ts";
import { describeRun } from "../describe.ts";
import { inputsName } from "../terms.ts";
import { accountOf } from "./account.ts";
import { contentOf } from "./content.ts";
import { ELEMENTS, type PageContent } from "./data.ts";
import { type ChosenRows, chooseRows } from "./rows.ts";
import { escapeHtml } from "./text.ts";

/** The page without its data. Each slot is a comment such as `<!--title-->`. */
export const PAGE_ASSET = "page.html";

/** What is left of 5 MB by the page itself (0.25 MB) and by an account at its largest (0.5 MB). */
const CONTENT_BYTES = 4_200_000;

export interface PreparedReport {
  content: PageContent;
  /** Gives the page, with the summary as it then stands. */
  render(): string;
}

/** Does the heavy work of `report.html`, and reads `rows` to their end. */
export async function prepareReport(result: Result, rows: ReturnType<Result["rows"]>): Promise<PreparedReport> {
  const { content, text } = await fittedContent(result, await chooseRows(result, rows));
  const page = fs.readFileSync(assetPath(PAGE_ASSET), "utf8");
  function render(): string {
    const account = accountOf(result);
    const slots: Record<string, string> = {
      title: escapeHtml(`${presentationOf(account.summary).title}: ${inputsName(account.summary.inputs)}`),
      summary: escapeHtml([account.summary.finding ?? [], describeRun(account.summary)].flat().join(" ")),
      data: element(ELEMENTS.content, text) + element(ELEMENTS.account, packed(account)),
    };
    return page.replace(/<!--(title|summary|data)-->/g, (_, slot: string) => slots[slot]);
  }
  return { content, render };
}

async function fittedContent(result: Result, rows: ChosenRows): Promise<{ content: PageContent; text: string }> {
  for (let share = 1; ; ) {
    const content = await contentOf(result, rows, share).finally(takeTurn);
    const text = packed(content);
    await takeTurn();
    if (text.length <= CONTENT_BYTES) return { content, text };
    share *= (0.85 * CONTENT_BYTES) / text.length;
  }
}

/** Base64 has no character that means anything in HTML, so no name can break out of it. */
function packed(data: unknown): string {
  return gzipSync(JSON.stringify(data), { level: 2 }).toString("base64");
}

function element(id: string, text: string): string {
  return `<script type="application/octet-stream" id="${id}">${text}</script>\n`;
}
