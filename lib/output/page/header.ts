/** The top of the page: the finding in a sentence, the main figures and any warnings. */
import type { Summary } from "../../result.ts";
import { counted, grouped, listed } from "../../util/words.ts";
import { skippedRows } from "../terms.ts";
import { button, type Child, type Fact, facts, html } from "./dom.ts";
import { findingOf } from "./finding.ts";
import type { Report } from "./report.ts";
import { placeName, selectionText, sourceName, stepLength, unbroken } from "./wording.ts";

const NEXT_FINDINGS = 3;

export function headerOf(report: Report): HTMLElement {
  const {
    summary,
    content: { omissions, presentation },
  } = report;
  return html(
    "header",
    {},
    html(
      "div",
      {},
      html("p", { class: "source" }, html("span", { class: "brand" }, "gistar"), sourceName(summary)),
      html("h1", {}, presentation.title),
      html("p", { class: "finding" }, ...findingIn(report)),
      html("p", { class: "used" }, usedText(summary)),
      omissions.length > 0 && html("p", { class: "omissions" }, omissions.join(" ")),
    ),
    facts("figures", figuresOf(report)),
  );
}

/** Which events it is about, and what became of the other rows. */
function usedText(summary: Summary): string {
  const [selection, skipped] = [selectionText(summary), skippedRows(summary)];
  const reasons = listed(skipped.map(({ rows, reason }) => `${grouped(rows)} ${reason}`));
  const rows =
    skipped.length > 0
      ? `Used ${grouped(summary.rowsUsed)} of ${counted(summary.rowsRead, "row")}, and skipped ${reasons}.`
      : "No row was skipped.";
  return selection ? `Only events ${selection}. ${rows}` : rows;
}

/** The main findings after the first, in words. A click on a name picks its row. */
export function nextFindings(report: Report): Child {
  const main = (report.content.findings ?? []).flatMap(({ words, isMain }, row) => (isMain ? [{ words, row }] : []));
  const items = main.slice(1, 1 + NEXT_FINDINGS).map(({ words, row }) => {
    const name = button({ class: "link" }, placeName(report, row), () => report.pickRow(row));
    return html("li", {}, html("span", { class: "rank" }, String(row + 1)), html("p", {}, name, ` ${unbroken(words)}`));
  });
  return items.length > 0 && html("ol", { class: "next", "aria-label": "Further findings" }, ...items);
}

export function warningsOf({ warnings }: Summary): Child {
  const items = warnings.map((warning) => html("li", {}, warning));
  return items.length > 0 && html("ul", { class: "warnings", "aria-label": "Warnings" }, ...items);
}

function figuresOf({ summary, content }: Report): Fact[] {
  const { rowsUsed, places, steps = 0, count } = summary;

  return [
    [places ? "events" : "rows searched", grouped(rowsUsed)],
    [content.counts?.placesName ?? "places", places !== undefined && grouped(places)],
    [`steps of ${stepLength(summary)}`, steps > 1 && grouped(steps)],
    [content.presentation.counts?.[1] ?? "matches", count !== undefined && grouped(count)],
  ];
}

function findingIn(report: Report): Child[] {
  return findingOf(report).map((part) => (typeof part === "string" ? part : html("strong", {}, part.strong)));
}
