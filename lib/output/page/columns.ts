/** The columns of the page's table, and what their cells hold. */
import type { Value } from "../../answer.ts";
import { indexes } from "../../util/numbers.ts";
import type { ColumnStyle } from "../display.ts";
import { gradeColour, gradeOfConfidence } from "../palette.ts";
import { PATTERN_STYLES } from "../patterns.ts";
import { type Child, html } from "./dom.ts";
import { swatchKey } from "./legend.ts";
import type { Report } from "./report.ts";
import { placeName } from "./wording.ts";

/** Columns that say again what the others or the map do. */
const REDUNDANT = { cube: ["x", "y", "h3", "t", "lon", "lat"], zones: ["west", "south", "east", "north"] };

export interface Column extends ColumnStyle {
  heading: string;
  valueAt(row: number): Value;
}

export function columnsOf(report: Report): Column[] {
  const { columns, rows, counts, bands, presentation } = report.content;
  const own = shownColumns(report).map((column): Column => {
    const style = report.styles[column];
    const heading = style.meaning === "plain" && !counts ? columns[column] : columns[column].replace("_", " ");
    return {
      ...style,
      heading: presentation.colours === "directions" && heading === "km2" ? "km²" : heading,
      valueAt: (row) => rows[row].values[column],
    };
  });
  if (!bands || counts?.cell === undefined) return own;
  const valueAt = (row: number): string => placeName(report, rows[row].place as number);
  return own.toSpliced(Number(columns[0] === "rank"), 0, {
    heading: "place",
    meaning: "plain",
    numeric: false,
    show: String,
    valueAt,
  });
}

function shownColumns({ content: { columns, counts, rows, presentation } }: Report): number[] {
  if (presentation.distanceFirst)
    return indexes(columns.length - 1).toSpliced(presentation.addsRank ? 1 : 0, 0, columns.length - 1);
  const isZones = presentation.colours === "counts";
  const isEmpty = (column: number): boolean =>
    rows.length > 0 && rows.every(({ values }) => (values[column] ?? "") === "");
  const isNamed = isZones && !isEmpty(columns.indexOf("name"));
  const hidden = presentation.minor ?? (counts ? REDUNDANT.cube : isNamed ? REDUNDANT.zones : []);
  return indexes(columns.length).filter(
    (column) => !hidden.includes(columns[column]) && !((counts || isZones) && isEmpty(column)),
  );
}

export function cellContent({ content }: Report, row: number, { heading, meaning, show, valueAt }: Column): Child[] {
  const value = valueAt(row);
  const pattern = meaning === "pattern" && PATTERN_STYLES.get(String(value));
  if (pattern) return [swatchKey(pattern), ` ${value}`];
  if (content.counts && (heading === "name" || heading === "place"))
    return [html("span", { class: "name", title: show(value).length > 30 && show(value) }, ...breakable(show(value)))];
  if (meaning !== "confidence") return [html("span", { title: show(value).length > 18 && show(value) }, show(value))];
  const level = Number(value);
  if (!level) return ["–"];
  const colour = gradeColour(gradeOfConfidence(level));
  const [above, below] = content.presentation.colours === "changes" ? ["rose", "fell"] : ["hot", "cold"];
  return [
    html(
      "span",
      { class: "level", style: `background: ${colour}` },
      `${Math.abs(level)} % ${level > 0 ? above : below}`,
    ),
  ];
}

/** A line may end after a slash. */
function breakable(name: string): Child[] {
  return name.split(/(?<=\/)/).flatMap((part) => [part, html("wbr")]);
}
