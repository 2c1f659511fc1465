import { grouped } from "../../util/words.ts";
import { COLOURS } from "./backdrop.ts";
import { button, type Child, fill, html, svg } from "./dom.ts";
import { ASKED_COLOUR } from "./painter.ts";
import { PATTERN_STYLES } from "./patterns.ts";
import { markedRows } from "./ranks.ts";
import type { Report } from "./report.ts";
import type { Swatch, Theme } from "./themes.ts";
import { stepLabel, valueName } from "./wording.ts";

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
  const legend = html("ul", { class: "legend", "aria-label": "Legend" });
  const areMatches = report.content.places[0]?.outline.kind !== "area";
  const symbol = (swatch: Swatch): Element => (areMatches ? dotKey(swatch.colour, 4) : swatchKey(swatch));
  report.watch(({ patterns }, before) => {
    if (patterns === before.patterns) return;
    const coloured = theme().swatches.map((swatch) => entry(symbol(swatch), swatch.label, swatch.detail));
    fill(legend, ...coloured, ...fixed(report));
  });
  return legend;
}

/** The entries for what no theme colours. */
function fixed(report: Report): Child[] {
  const { cube, asked, presentation } = report.content;
  const ranked = markedRows(report).length > 0;
  const stepped = (cube?.steps.length ?? 0) > 1;
  const outline = (): Element =>
    key(svg("rect", { x: 2, y: 2, width: 12, height: 12, fill: `${ASKED_COLOUR}14`, stroke: ASKED_COLOUR }));

  return [
    !!cube?.activity.length &&
      entry(dotKey(`${COLOURS.activity}80`, 3.5), `${valueName(report.summary)}, whole period`),
    ranked && entry(html("span", { class: "rank" }, "1"), stepped ? "Rank in this step" : "Rank"),
    ranked && stepped && entry(html("span", { class: "rank other" }, "2"), "Best rank, in another step"),
    ...(presentation.shapes
      ? [asked.length > 0 && entry(outline(), presentation.shapes)]
      : asked.map(({ name = "", outline: { kind } }) =>
          kind === "point" ? entry(dotKey(ASKED_COLOUR, 5), "The point measured from") : entry(outline(), name),
        )),
  ];
}

/** Says which step the map shows. For trends it is a switch between that and the patterns. */
export function captionOf(report: Report): HTMLElement {
  const { summary, content } = report;
  const hasPatterns = content.presentation.colours === "patterns";
  const whole = button({}, "Patterns", () => report.choose({ patterns: true }));
  const single = hasPatterns ? button({}, undefined, () => report.choose({ patterns: false })) : html("span");
  report.watch(({ step, patterns }) => {
    const time = content.cube?.steps[step].time;
    fill(single, patterns ? "Step by step" : time ? stepLabel(summary, time) : "The whole period");
    if (!hasPatterns) return;
    whole.setAttribute("aria-pressed", String(patterns));
    single.setAttribute("aria-pressed", String(!patterns));
  });
  return html("div", { class: "views" }, hasPatterns && whole, single);
}

/** Every pattern with a line on what it means, and how many places have it. */
export function patternGuide({ summary: { patterns = {} } }: Report): HTMLElement {
  const items = [...PATTERN_STYLES].map(([name, style]) =>
    html(
      "li",
      { class: patterns[name] ? undefined : "absent" },
      swatchKey(style),
      html("span", {}, html("strong", {}, `${style.label}.`), " ", style.meaning),
      html("span", { class: "tally" }, grouped(patterns[name] ?? 0)),
    ),
  );
  return html("section", { class: "card guide" }, html("h2", {}, "What the patterns mean"), html("ul", {}, ...items));
}
