/** The top of the page: the finding in a sentence, the main figures and any warnings. */
import type { Phrase } from "../../command.ts";
import type { Summary } from "../../result.ts";
import { sum } from "../../util/numbers.ts";
import { counted, grouped, listed } from "../../util/words.ts";
import { inputsName } from "../terms.ts";
import { type Child, type Fact, facts, html } from "./dom.ts";
import { PATTERN_STYLES } from "./patterns.ts";
import type { Report } from "./report.ts";
import {
  cycleOf,
  placeName,
  positionText,
  selectionText,
  stepLabel,
  stepLength,
  stepName,
  valueText,
} from "./wording.ts";

const PREPOSITIONS: Record<string, string> = { day: " on ", month: " in ", year: " in " };

export function headerOf(report: Report): HTMLElement {
  const {
    summary,
    content: { omissions, presentation },
  } = report;
  const inputs = summary.inputs.map((input) => ({ ...input, names: input.names.map(baseName) }));
  return html(
    "header",
    {},
    html(
      "div",
      {},
      html("p", { class: "source" }, html("span", { class: "brand" }, "gistar"), inputsName(inputs)),
      html("h1", {}, presentation.title),
      html("p", { class: "finding" }, ...findingOf(report)),
      selectionText(summary) !== "" && html("p", { class: "omissions" }, `Only events ${selectionText(summary)}.`),
      omissions.length > 0 && html("p", { class: "omissions" }, omissions.join(" ")),
    ),
    facts("figures", figuresOf(report)),
  );
}

function baseName(name: string): string {
  return name.replace(/^.*\/(?=[^/]+$)/, "");
}

export function warningsOf({ warnings }: Summary): Child {
  const items = warnings.map((warning) => html("li", {}, warning));
  return items.length > 0 && html("ul", { class: "warnings", "aria-label": "Warnings" }, ...items);
}

function figuresOf({ summary, content }: Report): Fact[] {
  const { rowsUsed, places, steps = 0, count } = summary;

  return [
    [places ? "events" : "rows searched", grouped(rowsUsed)],
    [content.cube?.placesName ?? "places", places !== undefined && grouped(places)],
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
  return [
    `The ${utmost} is `,
    strong(placeName(report, place).replace(/^Cell at/, "the cell at")),
    ...(time ? [when ?? ` in the ${step} from `, strong(time)] : []),
    ` (${value}). With its neighbours it scores z\u00a0=\u00a0${Number(report.value(0, "z")).toFixed(2)}, `,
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
