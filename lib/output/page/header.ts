/** The top of the page: the finding in a sentence, the main figures and any warnings. */
import type { Phrase } from "../../command.ts";
import type { Summary } from "../../result.ts";
import { sum } from "../../util/numbers.ts";
import { counted, grouped, listed } from "../../util/words.ts";
import { PATTERN_STYLES } from "../patterns.ts";
import { skippedRows } from "../terms.ts";
import { button, type Child, type Fact, facts, html } from "./dom.ts";
import type { Report } from "./report.ts";
import {
  cycleOf,
  placeName,
  placePosition,
  positionText,
  selectionText,
  sourceName,
  stepLabel,
  stepLength,
  stepName,
  unbroken,
  valueText,
} from "./wording.ts";

const NEXT_FINDINGS = 3;
const PREPOSITIONS: Record<string, string> = { day: " on ", month: " in ", year: " in " };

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
      html("p", { class: "finding" }, ...findingOf(report)),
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

function strong(text: string): HTMLElement {
  return html("strong", {}, text);
}

function findingOf(report: Report): Child[] {
  const { presentation, geographic } = report.content;
  const { colours, cold, headline = [] } = presentation;
  if (report.summary.finding) return withFirstName(report, unbroken(report.summary.finding));
  if (colours === "scores") return strongestCell(report, cold ? "coldest" : "hottest");
  if (colours === "patterns") return commonPatterns(report.summary);
  const shown = (phrase: Phrase): Child =>
    typeof phrase === "string"
      ? phrase
      : "strong" in phrase
        ? strong(phrase.strong)
        : positionText(...phrase.position, geographic);
  return (colours === "counts" && busiestZone(report)) || headline.map(shown);
}

/** The sentence with the first row's name in bold, where it has that. */
function withFirstName(report: Report, sentence: string): Child[] {
  const name = unbroken(String(report.value(0, "name") ?? ""));
  const names = [name, name.replace(/ \([^()]*\)$/, "")].flatMap((each) => [`, ${each}, `, `, near ${each}, `]);
  const mention = name && names.find((each) => sentence.includes(each));
  if (!mention) return [sentence];
  const at = sentence.indexOf(mention);
  return [sentence.slice(0, at + 2), strong(mention.slice(2, -2)), sentence.slice(at + mention.length - 2)];
}

function strongestCell(report: Report, utmost: string): Child[] {
  const place = report.content.rows[0]?.place;
  if (place === undefined) return ["No place has a score."];
  const time = report.shown(0, "time") && stepLabel(report.summary, String(report.value(0, "time")));
  const step = stepName(report.summary);
  const cycle = cycleOf(report.summary);
  const when =
    cycle === "day"
      ? " each day from "
      : cycle === "week"
        ? " each week on "
        : cycle
          ? " each year in "
          : PREPOSITIONS[step];
  const confidence = Number(report.value(0, "confidence")) * (utmost === "coldest" ? -1 : 1);
  const value = valueText(report.summary, Number(report.value(0, "value")));
  const { near } = report.content.places[place];
  return [
    `The ${utmost} is `,
    ...(near
      ? [`the cell ${near[1] ? `${near[1]} of` : "at"} `, strong(near[0]), `, at ${placePosition(report, place)},`]
      : [strong(placeName(report, place))]),
    ...(time ? [when ?? ` in the ${step} from `, strong(time)] : []),
    `${near && !time ? ` with ${value}` : ` (${value})`}. With its neighbours it scores z\u00a0=\u00a0${Number(report.value(0, "z")).toFixed(2)}, `,
    confidence > 0 ? `which is significant at ${confidence}\u00a0% confidence.` : "which is not significant.",
  ];
}

function commonPatterns({ patterns = {}, places = 0 }: Summary): Child[] {
  function side(name: "hot" | "cold"): Child[] {
    const own = [...PATTERN_STYLES.keys()].filter((pattern) => pattern.endsWith(name) && patterns[pattern]);
    if (own.length === 0) return [`no ${name} spot`];
    const kinds = own.map((pattern) => `${grouped(patterns[pattern])} ${pattern.split("-")[0]}`);
    return [strong(counted(sum(own.map((pattern) => patterns[pattern])), `${name} spot`)), ` (${listed(kinds)})`];
  }
  return [`Among ${counted(places, "place")}: `, ...side("hot"), " and ", ...side("cold"), "."];
}

function busiestZone(report: Report): Child[] | undefined {
  const place = report.content.rows[0]?.place;
  if (place === undefined) return undefined;
  const count = Number(report.value(0, "count"));
  if (count === 0) return ["No event lies in any zone."];
  const share = Number(((100 * count) / report.summary.rowsUsed).toPrecision(2));
  const events = `, with ${counted(count, "event")}: ${share} % of the rows searched.`;
  return ["The busiest is ", strong(placeName(report, place)), events];
}
