/** `result.qml`, the style that QGIS takes for the `result.geojson` beside it. It holds no text of a user's. */
import type { Row } from "../answer.ts";
import type { Presentation } from "../command.ts";
import type { Result } from "../result.ts";
import { presentationOf } from "../settings/schema.ts";
import { capitalised } from "../util/words.ts";
import {
  CHANGE_CLASSES,
  countClasses,
  gradeColour,
  gradeOfConfidence,
  MATCH_COLOUR,
  P_CLASSES,
  type Swatch,
  TINTED_Z,
  TREND_CLASSES,
} from "./palette.ts";
import { PATTERN_STYLES } from "./patterns.ts";
import { escapeHtml } from "./report/text.ts";

type Rule = [filter: string, swatch: Swatch];
type Options = Record<string, string | number>;

/** Names each row on the map, as plain text. */
const LABELS = `  <labeling type="simple">
    <settings>
      <text-style fieldName="name" isExpression="0" allowHtml="0" fontSize="9" textColor="28,33,39,255">
        <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255"/>
      </text-style>
      <placement placement="0"/>
    </settings>
  </labeling>
`;

/** Needs only the result's first row, for the kind of its shapes and the largest count. */
export function qgisStyle(result: Result, first: Row | undefined): string {
  const presentation = presentationOf(result.summary);
  const type = (first && result.geometry(first)?.type) ?? "Polygon";
  const rules = rulesOf(presentation, Number(first?.[result.columns.indexOf("count")] ?? 0));
  const isLabelled = presentation.colours === "directions" || presentation.colours === "probabilities";
  const lines = rules.map(
    ([filter, { label, detail }], index) =>
      `      <rule key="{${index + 1}}" symbol="${index}" label="${escapeHtml(detail ? `${label} (${detail})` : label)}" filter="${escapeHtml(filter)}"/>`,
  );
  // A place may have several rows, and the first is to lie on top.
  const order = result.columns[0] === "rank" && presentation.colours !== "matches";
  return `<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22" styleCategories="Symbology|Labeling" labelsEnabled="${Number(isLabelled)}">
  <renderer-v2 type="RuleRenderer" enableorderby="${Number(order)}">
    <rules key="{0}">
${lines.join("\n")}
    </rules>
    <symbols>
${rules.map(([, swatch], index) => symbol(index, type, swatch)).join("\n")}
    </symbols>
${order ? '    <orderby><orderByClause asc="0" nullsFirst="0">"rank"</orderByClause></orderby>\n' : ""}  </renderer-v2>
${isLabelled ? LABELS : ""}</qgis>
`;
}

function rulesOf({ colours, counts = ["match", "matches"] }: Presentation, mostCount: number): Rule[] {
  switch (colours) {
    case "scores":
      return [99, 95, 90, 0, -90, -95, -99].map((level): Rule => {
        const grade = gradeOfConfidence(level) + Math.sign(level);
        const label = level ? `${level > 0 ? "Hot" : "Cold"}, ${Math.abs(level)} % confidence` : "Neither hot nor cold";
        return [`"confidence" = ${level}`, { label, colour: gradeColour(grade), quiet: level === 0 }];
      });
    case "patterns":
      return [...PATTERN_STYLES].map(([name, style]) => [
        `"pattern" = '${name}'`,
        { ...style, quiet: name === "none" },
      ]);
    case "counts":
      return countClasses(mostCount).map((each, at, all) => [
        `"count" >= ${each.least}${at > 0 ? ` AND "count" < ${all[at - 1].least}` : ""}`,
        each,
      ]);
    case "directions":
      return TREND_CLASSES.map((each) => [each.trend ? `"trend" = '${each.trend}'` : `"trend" IS NULL`, each]);
    case "changes":
      return CHANGE_CLASSES.map((each) => {
        const leaning = [`"z" <= -${TINTED_Z}`, `abs("z") < ${TINTED_Z}`, `"z" >= ${TINTED_Z}`][(each.lean ?? 2) + 1];
        return [`"confidence" = ${each.confidence}${leaning ? ` AND ${leaning}` : ""}`, each];
      });
    case "probabilities":
      return P_CLASSES.map((each, at) => [
        each.most === null
          ? `"p" IS NULL`
          : `"p" <= ${each.most}${at > 0 ? ` AND "p" > ${P_CLASSES[at - 1].most}` : ""}`,
        each,
      ]);
    case "matches":
      return [["TRUE", { label: capitalised(counts[1]), colour: MATCH_COLOUR }]];
  }
}

function symbol(name: number, geometry: string, { colour, quiet }: Swatch): string {
  const color = `${[1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16))},${quiet ? 0 : 225}`;
  const edge = quiet ? "185,191,196,255" : "255,255,255,255";
  const [type, layer, options]: [string, string, Options] = geometry.endsWith("Point")
    ? ["marker", "SimpleMarker", { name: "circle", color, outline_color: edge, size: 2 }]
    : geometry.endsWith("String")
      ? ["line", "SimpleLine", { line_color: color, line_width: 0.3 }]
      : ["fill", "SimpleFill", { color, outline_color: edge, outline_width: 0.15 }];
  const entries = Object.entries(options).map(
    ([key, value]) => `<Option type="QString" name="${key}" value="${value}"/>`,
  );
  return `      <symbol type="${type}" name="${name}"><layer class="${layer}"><Option type="Map">${entries.join("")}</Option></layer></symbol>`;
}
