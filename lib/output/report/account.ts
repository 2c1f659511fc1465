import type { InputSummary, Result, Summary } from "../../result.ts";
import { sum } from "../../util/numbers.ts";
import type { Account, StageAccount } from "./data.ts";
import { evenSample } from "./rows.ts";
import { shortened } from "./text.ts";

const MOST = { tasks: 3000, layouts: 8, warnings: 20, warningLines: 8, commandLength: 10_000, lineLength: 500 };

/** How the run went, in a bounded size whatever the inputs are called and however many tasks there were. */
export function accountOf({ summary, timeline }: Result): Account {
  const start = timeline.reduce((first, { started }) => Math.min(first, started), Infinity);
  const since = (time: number): number => Math.round((time - start) * 10) / 10;
  const stages = [...new Set(timeline.map(({ stage }) => stage))].map((stage): StageAccount => {
    const own = timeline.filter((task) => task.stage === stage);
    return {
      stage,
      tasks: own.length,
      bytesRead: sum(own.map(({ bytesRead }) => bytesRead)),
      bytesWritten: sum(own.map(({ bytesWritten }) => bytesWritten)),
    };
  });
  const tasks = stages.flatMap(({ stage }) =>
    evenSample(
      timeline.filter((task) => task.stage === stage),
      MOST.tasks / 3,
    ),
  );
  return {
    summary: bounded(summary),
    stages,
    tasks: tasks.map(({ stage, started, ended }) => [stage, since(started), since(ended)]),
  };
}

function bounded(summary: Summary): Summary {
  const lines = (text: string): string[] => text.split("\n").slice(0, MOST.warningLines);
  const others = summary.inputs.slice(MOST.layouts);
  const rest: InputSummary = {
    names: [],
    tables: sum(others.map(({ tables }) => tables)),
    bytes: sum(others.map(({ bytes }) => bytes)),
    format: "other layouts",
    columns: {},
  };
  return {
    ...summary,
    ...shortenedThroughout({
      settings: summary.settings,
      inputs: [...summary.inputs.slice(0, MOST.layouts), ...(others.length > 0 ? [rest] : [])],
      columns: [],
      badRows: [],
    }),
    finding: summary.finding && shortened(summary.finding, MOST.commandLength),
    command: shortened(summary.command, MOST.commandLength),
    warnings: summary.warnings.slice(0, MOST.warnings).map((warning) =>
      lines(warning)
        .map((line) => shortened(line, MOST.lineLength))
        .join("\n"),
    ),
  };
}

function shortenedThroughout<T>(value: T): T {
  const shorten = (_key: string, each: unknown): unknown =>
    typeof each === "string" ? shortened(each) : Array.isArray(each) ? each.slice(0, MOST.layouts + 2) : each;
  return JSON.parse(JSON.stringify(value, shorten));
}
