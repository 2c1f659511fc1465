import { grouped } from "../../util/words.ts";
import { ACTIVITY_COLOUR } from "./backdrop.ts";
import { button, type Child, fill, html, svg } from "./dom.ts";
import { ASKED_COLOUR } from "./painter.ts";
import { PATTERN_STYLES } from "./patterns.ts";
import { markedRows } from "./ranks.ts";
import type { Report } from "./report.ts";
import type { Swatch, Theme } from "./themes.ts";
import { capitalised, valueName } from "./wording.ts";

function key(...shapes: Child[]): SVGElement {
  return svg("svg", { class: "key", viewBox: "0 0 16 16", "aria-hidden": "true" }, ...shapes);
}

export function swatchKey({ colour, glyph, ink }: Pick<Swatch, "colour" | "glyph" | "ink">): SVGElement {
  return key(
    svg("rect", { x: 0.5, y: 0.5, width: 15, height: 15, rx: 3, fill: colour, stroke: "#0002" }),
    glyph !== undefined && svg("path", { d: glyph, fill: ink }),
  );
}

function dotKey(colour: string, radius: number): SVGElement {
  return key(svg("circle", { cx: 8, cy: 8, r: radius, fill: colour }));
}

function entry(symbol: Element, label: string, detail?: string): HTMLElement {
  return html("li", {}, symbol, html("span", {}, label), detail && html("span", { class: "muted" }, detail));
}

export function legendOf(report: Report, theme: () => Theme): HTMLElement {
  const [title, entries] = [html("h2"), html("ul")];
  const areMatches = report.exhibit.places[0]?.outline.kind !== "area";
  report.watch(() => {
    const { title: words, swatches } = theme();
    const symbol = (swatch: Swatch): Element => (areMatches ? dotKey(swatch.colour, 4) : swatchKey(swatch));
    fill(title, words);
    fill(entries, ...swatches.map((swatch) => entry(symbol(swatch), swatch.label, swatch.detail)), ...fixed(report));
  });
  const isTrends = report.summary.settings.analysis === "trends";
  return html("section", { class: "legend", "aria-label": "Legend" }, isTrends && viewSwitch(report), title, entries);
}

/** The entries for what no theme colours. */
function fixed(report: Report): Child[] {
  const { cube, asked } = report.exhibit;
  const ranked = markedRows(report).length > 0;
  const stepped = (cube?.steps.length ?? 0) > 1;
  const outline = (): Element =>
    key(svg("rect", { x: 2, y: 2, width: 12, height: 12, fill: `${ASKED_COLOUR}14`, stroke: ASKED_COLOUR }));
  const zoned = "zones" in report.summary.settings;
  return [
    !!cube?.activity.length && entry(dotKey(`${ACTIVITY_COLOUR}80`, 3.5), `${valueName(report.summary)}, whole period`),
    ranked && entry(html("span", { class: "rank" }, "1"), stepped ? "Rank in this step" : "Rank"),
    ranked && stepped && entry(html("span", { class: "rank other" }, "2"), "Best rank, in another step"),
    zoned && asked.length > 0 && entry(outline(), "A zone"),
    ...(zoned ? [] : asked).map(({ name = "", outline: { kind } }) =>
      entry(kind === "point" ? dotKey(ASKED_COLOUR, 5) : outline(), capitalised(name)),
    ),
  ];
}

function viewSwitch(report: Report): HTMLElement {
  const buttons = [true, false].map((patterns) => {
    const element = button({}, patterns ? "Patterns" : "Step by step", () => report.choose({ patterns }));
    report.watch((choice) => element.setAttribute("aria-pressed", String(choice.patterns === patterns)));
    return element;
  });
  return html("div", { class: "views", role: "group", "aria-label": "What the map shows" }, ...buttons);
}

/** Every pattern with a line on what it means, and how many places have it. */
export function patternGuide({ summary: { patterns = {} } }: Report): HTMLElement {
  const items = [...PATTERN_STYLES].map(([name, style]) =>
    html(
      "li",
      { class: patterns[name] ? undefined : "absent" },
      swatchKey(style),
      html("span", {}, html("strong", {}, style.label), " ", style.meaning),
      html("span", { class: "tally" }, grouped(patterns[name] ?? 0)),
    ),
  );
  return html("section", { class: "card guide" }, html("h2", {}, "What the patterns mean"), html("ul", {}, ...items));
}
