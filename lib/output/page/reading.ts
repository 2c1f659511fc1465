import type { InputSummary, Summary } from "../../result.ts";
import { byteSize, counted, grouped } from "../../util/words.ts";
import { figures } from "../display.ts";
import { roleName, skippedRows } from "../terms.ts";
import { button, type Fact, facts, fill, html } from "./dom.ts";
import { cycleOf, positionText, stepLabel, stepLength } from "./wording.ts";

const TESTS = {
  counts:
    "A neighbourhood must both stand out from the cube and differ from what events scattered by chance would give.",
  normal: "From the normal distribution, which overstates it where events are sparse.",
  permutation: "By how seldom as many cells, drawn at random from the cube, would add up to so much or so little.",
};

/** "What was read": the inputs and their columns, the rows used and skipped, the cube, and the command. */
export function readingOf(summary: Summary, method: Fact[] = []): HTMLElement {
  const { inputs, area, period, command, cycles, grid, scale, sides } = summary;
  const [first, last] = [period?.first, period?.last].map((time) => time && stepLabel(summary, time));
  const entries: Fact[] = [
    ...inputs.flatMap(inputFacts),
    ["Area", area && `${positionText(area[0], area[1], true)} to ${positionText(area[2], area[3], true)}`],
    [
      "Period",
      first &&
        `${first} to ${last}, in steps of ${stepLength(summary)}${cycles ? `; ${counted(cycles, cycleOf(summary) ?? "")} folded into one` : ""}`,
    ],
    [
      "Sides",
      sides &&
        `${counted(sides.before, "event")} before and ${grouped(sides.after)} after${sides.first ? `, from ${sides.first.slice(0, 10)} to ${sides.last?.slice(0, 10)}` : ""}`,
    ],
    ["Projection", grid && html("code", {}, grid)],
    ["Scale", scale && `Chosen from the events: ${scale}`],
    ["Rows", rowCounts(summary)],
    ...methodFacts(summary),
    ...method,
  ];
  const heading = html("h3", {}, "To repeat this run");
  return html(
    "section",
    { class: "card" },
    html("h2", {}, "What was read"),
    facts("facts", entries),
    heading,
    copyable(command),
  );
}

function inputFacts({ names, tables, bytes, format, columns, crs }: InputSummary): Fact[] {
  const more =
    tables > names.length ? [`${names.length > 0 ? "and " : ""}${counted(tables - names.length, "more file")}`] : [];
  const roles = Object.entries(columns).map(([role, name]) =>
    html("span", { class: "role" }, `${roleName(role, columns)} `, html("code", {}, name)),
  );
  const size = html("span", { class: "muted" }, ` · ${format}, ${byteSize(bytes)}`);
  return [
    ["Input", html("span", {}, [...names, ...more].join(", "), size)],
    ["Columns", roles.length > 0 && html("span", {}, ...roles)],
    ["Converted from", crs ?? false],
  ];
}

function rowCounts(summary: Summary): HTMLElement {
  const { rowsRead, rowsUsed } = summary;
  const lines = [
    { reason: "read", rows: rowsRead },
    { reason: "used", rows: rowsUsed },
    ...skippedRows(summary).map(({ reason, rows }) => ({ reason: `skipped: ${reason}`, rows })),
  ];
  const cells = lines.flatMap(({ reason, rows }) => [
    html("span", { class: "number" }, grouped(rows)),
    html("span", {}, reason),
    html("span", { class: "share" }, html("span", { style: `width: ${(100 * rows) / (rowsRead || 1)}%` })),
  ]);
  return html("div", { class: "counts" }, ...cells);
}

function methodFacts({ settings, cells, mean, stdDev, steps = 1 }: Summary): Fact[] {
  if (!("timeRadius" in settings) || cells === undefined || mean === undefined || stdDev === undefined) return [];
  const { radius, timeRadius, timeWindow, zones, correction, studyArea, inference, mask } = settings;
  const space = `${counted(radius, zones === undefined ? "cell" : "zone")} around`;
  const time = `${counted(timeRadius, "step")} ${timeWindow === "trailing" ? "before" : "before and after"}`;
  const which = `${mask === undefined ? "" : "within the mask, "}${studyArea === "box" ? "empty places included" : "only places that have an event"}`;
  const corrected = correction === "fdr" ? "is corrected for" : "is not corrected for";
  return [
    ["Cube", `${counted(cells, "cell")} (${which}), with mean ${figures(mean)} and deviation ${figures(stdDev)}`],
    [
      "Score",
      `Getis-Ord Gi*: by how many standard deviations a place and its neighbours (${space}` +
        `${steps > 1 ? `, ${time}` : ""}) hold more than the cube's average.`,
    ],
    ["Test", `${TESTS[inference]} Confidence ${corrected} false discoveries among so many tests.`],
  ];
}

function copyable(command: string): HTMLElement {
  const code = html("code", {}, command);
  const copy = button({}, "Copy", async () => {
    getSelection()?.selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(command);
      fill(copy, "Copied");
    } catch {
      fill(copy, "Selected");
    }
  });
  return html("div", { class: "command" }, code, copy);
}
