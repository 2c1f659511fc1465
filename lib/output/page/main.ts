/** The script of `report.html`: unpacks the data that the file carries and lays the page out. */

import { type Account, ELEMENTS, type PageContent } from "../report/data.ts";
import { fill, html } from "./dom.ts";
import { filterOf } from "./filter.ts";
import { headerOf, nextFindings, warningsOf } from "./header.ts";
import { legendOf, patternGuide } from "./legend.ts";
import { showMap } from "./map.ts";
import { pickedPanel } from "./picked.ts";
import { readingOf } from "./reading.ts";
import { Report } from "./report.ts";
import { runningOf } from "./running.ts";
import { Table } from "./table.ts";
import { themesOf } from "./themes.ts";
import { timeBar } from "./time-bar.ts";

async function unpack<T>(id: string): Promise<T> {
  const text = atob(document.getElementById(id)?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function showReport(content: PageContent, account: Account): void {
  const { summary } = account;

  const { counts, places, asked, columns, presentation } = content;
  const report = new Report(content, summary);
  const theme = themesOf(report);
  const page = { report, theme, filter: filterOf(report, theme) };

  const map = html("div", {
    class: "map",
    role: "application",
    "aria-label": "Map. Arrows move it; Enter picks its middle.",
  });
  const time = counts && counts.steps.length > 1 && timeBar(report, counts);
  const hasMap = places.length + asked.length > 0 || counts !== undefined;
  const hasTable = columns.length > 1 || places.length > 0;
  const table = hasTable && new Table(page).element;
  fill(
    document.querySelector("main") as HTMLElement,
    headerOf(report),
    nextFindings(report),
    warningsOf(summary),
    hasMap &&
      html(
        "div",
        { class: "explorer" },
        html("div", { class: "card atlas" }, map, legendOf(report, theme), time),
        table && html("div", { class: "card side" }, table, places.length > 0 && pickedPanel(page)),
      ),
    presentation.colours === "patterns" && patternGuide(report),
    html("div", { class: "account" }, readingOf(summary, presentation.method), runningOf(account)),
  );
  if (hasMap) showMap(map, page);
}

Promise.all([unpack<PageContent>(ELEMENTS.content), unpack<Account>(ELEMENTS.account)]).then((data) =>
  showReport(...data),
);
