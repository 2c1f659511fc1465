import { grouped } from "../../util/words.ts";
import type { Swatch } from "../palette.ts";
import { PATTERN_STYLES } from "../patterns.ts";
import { COLOURS } from "./backdrop.ts";
import { button, type Child, fill, html, svg } from "./dom.ts";
import { ASKED_COLOUR, INK } from "./painter.ts";
import { markedRows } from "./ranks.ts";
import type { Report } from "./report.ts";
import type { Theme } from "./themes.ts";
import { timeText, valueName } from "./wording.ts";

export interface LegendEntry {
  /** On a grid of 16 by 16. */
  symbol: SVGElement;
  label: string;
  detail?: string;
  /** Where the entry stands for some of the places. */
  swatch?: Swatch;
}

function key(...shapes: Child[]): SVGElement {
  return svg("svg", { class: "key", viewBox: "0 0 16 16", "aria-hidden": "true" }, ...shapes);
}

export function swatchKey({ colour, glyph, ink }: Pick<Swatch, "colour" | "glyph" | "ink">): SVGElement {
  return key(
    svg("rect", { x: 0.5, y: 0.5, width: 15, height: 15, rx: 3, fill: colour, stroke: "#000", "stroke-opacity": 0.15 }),
    glyph !== undefined && svg("path", { d: glyph, fill: ink }),
  );
}

function dotKey(colour: string, radius: number, alpha = 1): SVGElement {
  return key(svg("circle", { cx: 8, cy: 8, r: radius, fill: colour, "fill-opacity": alpha }));
}

function rankKey(rank: string, ground: string, ink: string): SVGElement {
  return key(
    svg("circle", { cx: 8, cy: 8, r: 7.5, fill: ground, stroke: INK, "stroke-opacity": 0.4 }),
    svg("text", { x: 8, y: 11.4, fill: ink, "font-size": 9.5, "font-weight": 600, "text-anchor": "middle" }, rank),
  );
}

export function legendEntries(report: Report, { swatches }: Theme): LegendEntry[] {
  const { counts, bands, findings, asked, places, presentation } = report.content;
  const areMatches = places[0]?.outline.kind !== "area";
  const ranked = markedRows(report).length > 0;
  const stepped = bands !== undefined && (counts?.steps.length ?? 0) > 1;
  const outline = (): SVGElement =>
    key(
      svg("rect", {
        x: 2,
        y: 2,
        width: 12,
        height: 12,
        fill: ASKED_COLOUR,
        "fill-opacity": 0.08,
        stroke: ASKED_COLOUR,
      }),
    );
  const entries: (LegendEntry | false)[] = [
    ...swatches.map((swatch) => ({
      ...swatch,
      swatch,
      symbol: areMatches ? dotKey(swatch.colour, 4) : swatchKey(swatch),
    })),
    !!counts?.activity.length && {
      symbol: dotKey(COLOURS.activity, 3.5, 0.45),
      label: `${valueName(report.summary)}, whole period`,
    },
    ranked && {
      symbol: findings ? rankKey("1", "#fff", INK) : rankKey("1", INK, "#fff"),
      label: stepped ? "Rank in this step" : "Rank",
    },
    ranked && stepped && { symbol: rankKey("2", "#fff", INK), label: "Best rank, in another step" },
    ...(presentation.shapes
      ? [asked.length > 0 && { symbol: outline(), label: presentation.shapes }]
      : asked.map(({ name = "", outline: { kind } }) =>
          kind === "point"
            ? { symbol: dotKey(ASKED_COLOUR, 5), label: "The point measured from" }
            : { symbol: outline(), label: name },
        )),
  ];
  return entries.filter((entry) => entry !== false);
}

/** A click on a colour shows only its places and rows. Further clicks add colours, or take them away again. */
export function legendOf(report: Report, theme: () => Theme): HTMLElement {
  const legend = html("ul", { class: "legend", "aria-label": "Legend" });
  const switches = new Map<Swatch, HTMLElement>();
  const reset = html(
    "li",
    { class: "reset" },
    button({ class: "link" }, "Show all", () => report.choose({ only: [] })),
  );
  function item({ symbol, label, detail, swatch }: LegendEntry): HTMLElement {
    const parts = [symbol, html("span", {}, label), detail && html("span", { class: "muted" }, detail)];
    if (!swatch || theme().swatches.length < 2) return html("li", {}, ...parts);
    const element = button({ title: "Show only these" }, undefined, () => {
      const { only } = report.choice;
      report.choose({ only: only.includes(swatch) ? only.filter((each) => each !== swatch) : [...only, swatch] });
    });
    fill(element, ...parts);
    switches.set(swatch, element);
    return html("li", {}, element);
  }
  report.watch(({ patterns, only }, before) => {
    if (patterns !== before.patterns) {
      switches.clear();
      fill(legend, ...legendEntries(report, theme()).map(item), switches.size > 0 && reset);
    }
    for (const [swatch, element] of switches) element.setAttribute("aria-pressed", String(only.includes(swatch)));
    legend.classList.toggle("filtering", only.length > 0);
  });
  return legend;
}

/** Says which time the map shows. For trends it is a switch between that and the patterns. */
export function captionOf(report: Report): HTMLElement {
  const hasPatterns = report.content.presentation.colours === "patterns";
  const whole = button({}, "Patterns", () => report.choose({ patterns: true, range: undefined }));
  const single = hasPatterns ? button({}, undefined, () => report.choose({ patterns: false })) : html("span");
  report.watch(({ patterns }) => {
    fill(single, patterns ? "Step by step" : timeText(report));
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
