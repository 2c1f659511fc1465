/** The tasks of the Spark course's programs, each as one of our analyses and a way to write its answer. */

import type { Row } from "../answer.ts";
import { InputError } from "../errors.ts";
import { allRows, type Result } from "../result.ts";
import { parseSettings } from "../settings/parse.ts";
import type { Settings } from "../settings/schema.ts";
import { csvField } from "../util/csv.ts";
import { listed, quoted } from "../util/words.ts";

export interface CourseTask {
  name: string;
  input: string;
  settings: Settings;
  /** The lines of its `part-00000.csv`. */
  lines(result: Result): Promise<string[]>;
}

interface Kind {
  /** Its arguments. The first is the input. */
  usage: string;
  settings(args: string[]): Record<string, unknown>;
  /** Without it, the lines are the task's name and the count. */
  lines?(rows: Row[], columns: string[]): string[];
}

const KINDS: Record<string, Kind> = {
  rangequery: {
    usage: "POINTS x1,y1,x2,y2",
    settings: ([rect]) => ({ analysis: "range", rect, count: true }),
  },
  rangejoinquery: {
    usage: "POINTS RECTANGLES",
    settings: ([zones]) => ({ analysis: "range-join", zones, count: true }),
  },
  distancequery: {
    usage: "POINTS x,y d",
    settings: ([point, within]) => ({ analysis: "distance", point, within, count: true }),
  },
  distancejoinquery: {
    usage: "POINTS POINTS d",
    settings: ([other, within]) => ({ analysis: "distance-join", with: other, within, count: true }),
  },
  hotzoneanalysis: {
    usage: "TRIPS RECTANGLES",
    settings: ([zones]) => ({ analysis: "zones", zones }),
    lines: hotZoneLines,
  },
  hotcellanalysis: {
    usage: "TRIPS",
    settings: () => ({ analysis: "course-cells" }),
    lines: (rows) => rows.map(([x, y, day]) => `${x},${y},${day}`),
  },
};

/** Spark grouped by the rectangle's text, so one that is listed twice is one line with twice the count. */
function hotZoneLines(rows: Row[], columns: string[]): string[] {
  const [name, count] = [columns.indexOf("name"), columns.indexOf("count")];
  const counts = new Map<string, number>();
  for (const row of rows) {
    const text = String(row[name]);
    if (row[count]) counts.set(text, (counts.get(text) ?? 0) + Number(row[count]));
  }
  // A zone of a GeoJSON file may have any name, and must not become a formula.
  const field = (text: string): string => (/^[-+\d.,eE\s]*$/.test(text) ? `"${text}"` : csvField(text));
  return [...counts.keys()].sort().map((text) => `${field(text)},${counts.get(text)}`);
}

/** Reads all the tasks of a command line, so that a mistake in the last is found before the first runs. */
export function parseTasks(words: readonly string[], common: Record<string, unknown>): CourseTask[] {
  const tasks: CourseTask[] = [];
  for (let at = 0; at < words.length; ) {
    const name = words[at++];
    if (!isTask(name)) {
      throw new InputError(`There is no task ${quoted(name)}.`, `Choose ${listed(Object.keys(KINDS), "or")}.`);
    }
    const { usage, settings, lines } = KINDS[name.toLowerCase()];
    const { length } = usage.split(" ");
    const args = words.slice(at, at + length);
    at += length;
    if (args.length < length || args.some(isTask)) {
      throw new InputError(`${name} has too few arguments.`, `Give it as ${name} ${usage}.`);
    }
    tasks.push({
      name,
      input: args[0],
      settings: parseTaskSettings(`${name} ${usage}`, { ...common, ...settings(args.slice(1)) }),
      lines: async (result) =>
        lines ? lines(await allRows(result), result.columns) : [name, String(result.summary.count)],
    });
  }
  return tasks;
}

function isTask(word: string): boolean {
  return Object.hasOwn(KINDS, word.toLowerCase());
}

function parseTaskSettings(task: string, given: Record<string, unknown>): Settings {
  try {
    return parseSettings(given);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`In ${task}: ${error.problem}`, error.remedy) : error;
  }
}
