/** What a run found, in a sentence or two. It heads the page, and is what a notification says. */
import type { Phrase } from "../../command.ts";
import type { Summary } from "../../result.ts";
import { sum } from "../../util/numbers.ts";
import { counted, grouped, listed } from "../../util/words.ts";
import { PATTERN_STYLES } from "../patterns.ts";
import type { PageContent } from "../report/data.ts";
import { Report } from "./report.ts";
import {
  cycleOf,
  placeName,
  placePosition,
  positionText,
  stepLabel,
  stepName,
  unbroken,
  valueText,
} from "./wording.ts";

const PREPOSITIONS: Record<string, string> = { day: " on ", month: " in ", year: " in " };

type Words = (string | { strong: string })[];

function strong(text: string): Words[number] {
  return { strong: text };
}

/** As plain text. */
export function headlineOf(content: PageContent, summary: Summary): string {
  const words = findingOf(new Report(content, summary));
  return words
    .map((part) => (typeof part === "string" ? part : part.strong))
    .join("")
    .replaceAll("\u00a0", " ");
}

export function findingOf(report: Report): Words {
  const { presentation, geographic } = report.content;
  const { colours, cold, headline = [] } = presentation;
  if (report.summary.finding) return withFirstName(report, unbroken(report.summary.finding));
  if (colours === "scores") return strongestCell(report, cold ? "coldest" : "hottest");
  if (colours === "patterns") return commonPatterns(report.summary);
  const shown = (phrase: Phrase): Words[number] =>
    typeof phrase === "object" && "position" in phrase ? positionText(...phrase.position, geographic) : phrase;
  return (colours === "counts" && busiestZone(report)) || headline.map(shown);
}

/** The sentence with the first row's name in bold, where it has that. */
function withFirstName(report: Report, sentence: string): Words {
  const name = unbroken(String(report.value(0, "name") ?? ""));
  const names = [name, name.replace(/ \([^()]*\)$/, "")].flatMap((each) => [`, ${each}, `, `, near ${each}, `]);
  const mention = name && names.find((each) => sentence.includes(each));
  if (!mention) return [sentence];
  const at = sentence.indexOf(mention);
  return [sentence.slice(0, at + 2), strong(mention.slice(2, -2)), sentence.slice(at + mention.length - 2)];
}

function strongestCell(report: Report, utmost: string): Words {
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

function commonPatterns({ patterns = {}, places = 0 }: Summary): Words {
  function side(name: "hot" | "cold"): Words {
    const own = [...PATTERN_STYLES.keys()].filter((pattern) => pattern.endsWith(name) && patterns[pattern]);
    if (own.length === 0) return [`no ${name} spot`];
    const kinds = own.map((pattern) => `${grouped(patterns[pattern])} ${pattern.split("-")[0]}`);
    return [strong(counted(sum(own.map((pattern) => patterns[pattern])), `${name} spot`)), ` (${listed(kinds)})`];
  }
  return [`Among ${counted(places, "place")}: `, ...side("hot"), " and ", ...side("cold"), "."];
}

function busiestZone(report: Report): Words | undefined {
  const place = report.content.rows[0]?.place;
  if (place === undefined) return undefined;
  const count = Number(report.value(0, "count"));
  if (count === 0) return ["No event lies in any zone."];
  const share = Number(((100 * count) / report.summary.rowsUsed).toPrecision(2));
  const events = `, with ${counted(count, "event")}: ${share} % of the rows searched.`;
  return ["The busiest is ", strong(placeName(report, place)), events];
}
