import { listValues } from "../events/commonest.ts";
import { describeFormat } from "../input/formats/index.ts";
import { type Column, isText, type Table, timeColumns } from "../input/table.ts";
import { dollars, duration } from "../output/display.ts";
import { printable, printableLine } from "../output/printable.ts";
import { renderTable } from "../output/table.ts";
import { roleName } from "../output/terms.ts";
import type { AutoScale } from "../run/auto-scale.ts";
import { type Inspection, inspect, type Layout } from "../run/inspect.ts";
import { parseSettings } from "../settings/parse.ts";
import { byteSize, counted, listed } from "../util/words.ts";
import { print } from "./print.ts";

const NAMES_SHOWN = 3;
const VALUES_SHOWN = { text: 4, json: 20 };
const KINDS = { number: "number", time: "time", clock: "time of day", text: "text", empty: "empty" };
const SEPARATORS = { ",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars" };

export async function runInspect(inputs: string[], flags: { format?: string; signal: AbortSignal }): Promise<void> {
  const { format, signal, ...given } = flags;
  const inspection = await inspect({
    inputs,
    signal,
    settings: parseSettings({ ...given, analysis: "hotspots" as const }),
  });
  await print(format === "json" ? asJson(inspection) : asText(inspection), signal);
}

function asJson({ layouts, ...rest }: Inspection): string {
  const inputs = layouts.map(({ tables, rows, joins, fields, counted: { rows: rowsCounted } }) => ({
    names: tables.map(({ name }) => name),
    format: describeFormat(tables[0]),
    columns: Object.fromEntries(
      takenColumns(tables[0]).map(([role, { name, index, reason }]) => [role, { name, number: index + 1, reason }]),
    ),
    fields: fields.map(({ name, kind, counts }, index) => ({
      name,
      number: index + 1,
      type: KINDS[kind],
      commonest: counts.slice(0, VALUES_SHOWN.json).map(([value, count]) => ({ value, count })),
    })),
    rowsCounted,
    rows,
    joinedTime: joins && { columns: pieceNames(tables[0]), examples: joins },
    warnings: warningsOf(tables),
  }));
  return `${JSON.stringify({ inputs, ...rest }, null, 2)
    .split("\n")
    .map(printableLine)
    .join("\n")}\n`;
}

function asText({ layouts, obstacle, auto, bytes, plan, estimate, smallAccountEstimate: small }: Inspection): string {
  const closing = [
    ...(obstacle ? [`For hotspots and trends: ${printableLine(obstacle)}`] : []),
    ...describeAuto(auto),
    `Plan: ${byteSize(bytes)} in ${counted(plan.mappers, "mapper")}, on up to ${counted(plan.workers, "thread")}.`,
    `With --cloud: ${counted(estimate.mappers, "mapper")}, about ${duration(estimate.seconds)} and ` +
      `${dollars(estimate.cost)} at list prices, besides any upload; in a small account ${duration(small.seconds)} and ` +
      `${dollars(small.cost)}. Those are estimates.`,
  ];
  return [...layouts.map(describeLayout), `${closing.join("\n")}\n`].join("\n");
}

function describeAuto(auto: AutoScale = {}): string[] {
  if ("unknown" in auto) return [`What auto would choose is not known. ${printable(auto.unknown)}`];
  const names = (["cell", "step"] as const).filter((name) => auto[name]);
  const flags = (textOf: (name: "cell" | "step") => unknown): string =>
    names.map((name) => `--${name} ${textOf(name)}`).join(" ");
  return names.length > 0 ? [`Scale: ${flags(() => "auto")} would choose ${flags((name) => auto[name])}.`] : [];
}

/** Each column as a filter would name it, and its values as a filter would write them. */
function describeFields(
  { tables: [{ name: table }], fields, counted: { rows, isWhole } }: Layout,
  hasOthers: boolean,
): string {
  const lines = fields.map((field) => [
    /^[a-z_]\w*$/i.test(field.name) ? field.name : `"${field.name.replaceAll('"', '""')}"`,
    KINDS[field.kind],
    listValues(field, { most: field.counts[0]?.[1] > 1 ? VALUES_SHOWN.text : 2, isNumber: field.kind === "number" }),
  ]);
  const among = `${isWhole ? "all " : ""}${counted(rows, "row")}${hasOthers ? ` of ${table}` : ""}`;
  return renderTable(["column", "type", `commonest values in ${among}`], lines);
}

function describeLayout(layout: Layout): string {
  const { tables, rows } = layout;
  const [table] = tables;
  const names = tables.slice(0, NAMES_SHOWN).map(({ name }) => name);
  if (tables.length > NAMES_SHOWN) names.push(`${tables.length - NAMES_SHOWN} more`);
  const choices = takenColumns(table).map(([role, { name, index, reason }]) => [
    roleName(role, { ...table.columns }),
    name,
    index + 1,
    reason,
  ]);
  const sections = [
    `${printableLine(describeForm(table))}\n`,
    describeFields(layout, tables.length > 1),
    renderTable(["role", "column", "number", "why"], choices),
    ...describeJoins(layout),
    rows.length > 0 ? renderTable(Object.keys(rows[0]), rows.map(Object.values)) : "No usable row at its start.\n",
    ...warningsOf(tables).map((warning) => `Warning: ${printableLine(warning)}\n`),
  ];
  return `${printableLine(listed(names))}\n${sections.join("\n").replace(/^(?=.)/gm, "  ")}`;
}

function describeJoins({ tables: [table], joins = [] }: Layout): string[] {
  const lines = joins.map(({ pieces, time }) => [...pieces, "→", time]);
  return lines.length > 0 ? [renderTable([...pieceNames(table), "", "joined time"], lines)] : [];
}

function pieceNames({ columns }: Table): string[] {
  return timeColumns(columns).map(({ name }) => name);
}

function describeForm(table: Table): string {
  const { values } = table;
  const facts = [describeFormat(table)];
  if (isText(table)) {
    const { layout } = table;
    facts.push(layout.encoding.toUpperCase(), `separated by ${SEPARATORS[layout.separator]}`);
    facts.push(layout.hasHeader ? "with a header" : "with no header");
  }
  if (table.crs) facts.push(`coordinates in ${table.crs.name}`);
  if (values.decimalComma) facts.push("decimal commas");
  if (values.dateOrder === "dmy") facts.push("day before month");
  if (values.dateOrder === "ymd") facts.push("year first");
  if (values.digits) facts.push(`times as ${values.digits}`);
  if (values.clockForm === "ranges") facts.push("ranges of times");
  if (values.clockForm === "fraction") facts.push("times of day as parts of a day");
  if (values.dayNumbers) facts.push("times as a spreadsheet's days");
  if (values.epoch) facts.push(`times in ${values.epoch} since 1970`);
  return facts.join(", ");
}

function takenColumns({ columns }: Table): [role: string, column: Column][] {
  return Object.entries(columns).filter(([, column]) => column);
}

function warningsOf(tables: Table[]): string[] {
  return [...new Set(tables.flatMap(({ warnings }) => warnings))];
}
