/** Which of a result's rows the page holds. */
import type { Geometry } from "geojson";
import type { Row, Value } from "../../answer.ts";
import type { Presentation } from "../../command.ts";
import type { Result } from "../../result.ts";
import { presentationOf } from "../../settings/schema.ts";
import { indexes } from "../../util/numbers.ts";
import { grouped } from "../../util/words.ts";
import { shortened } from "./text.ts";

const MOST = { rows: 20_000, columns: 40, values: 200_000 };
/** The ranks that the map marks. They fit even if every value is as long as can be. */
const LEAST_ROWS = 50;

export interface ChosenRow {
  values: Value[];
  geometry: Geometry | null;
}

export interface ChosenRows {
  columns: string[];
  rows: ChosenRow[];
  choice: Presentation["keep"];
  columnsLeftOut: number;
  /** The rows of the whole result. */
  total: number;
}

export async function chooseRows(result: Result, all: ReturnType<Result["rows"]>): Promise<ChosenRows> {
  const { keep: choice, addsRank } = presentationOf(result.summary);
  const ranks = addsRank && !result.bare;
  // The last column stays, because it may be the distance.
  const shown = indexes(result.columns.length).toSpliced(MOST.columns - 1, result.columns.length - MOST.columns);
  const most = Math.min(MOST.rows, Math.floor(MOST.values / shown.length));
  const stride = choice === "spread" && !result.bare ? Math.ceil((result.summary.count || 1) / most) : 1;
  const strength = strengthOf(result.columns);
  const strongest = (rows: Row[]): Row[] => rows.sort((a, b) => strength(b) - strength(a)).slice(0, most);
  const short = (value: Value): Value => (typeof value === "string" ? shortened(value) : value);
  const choose = (row: Row, position: number): ChosenRow => ({
    values: [...(ranks ? [position + 1] : []), ...shown.map((index) => short(row[index]))],
    geometry: result.geometry(row),
  });

  const rows: ChosenRow[] = [];
  let candidates: Row[] = [];
  let total = 0;
  for await (const some of all) {
    for (const row of some) {
      if (choice === "strongest") candidates.push(row);
      else if (total % stride === 0 && rows.length < most) rows.push(choose(row, total));
      total++;
    }
    if (candidates.length > 2 * most) candidates = strongest(candidates);
  }
  return {
    columns: [...(ranks ? ["rank"] : []), ...shown.map((index) => shortened(result.columns[index]))],
    columnsLeftOut: result.columns.length - shown.length,
    rows: choice === "strongest" ? strongest(candidates).map(choose) : rows,
    choice,
    total,
  };
}

/** Of a row of trends: any pattern before none, hot before cold, then by significant steps and by the trend. */
function strengthOf(columns: string[]): (row: Row) => number {
  const [pattern, trend, hot, cold] = ["pattern", "trend_z", "hot_steps", "cold_steps"].map((name) =>
    columns.indexOf(name),
  );
  return (row) => {
    const side = row[pattern] === "none" ? 0 : String(row[pattern]).endsWith("hot") ? 2 : 1;
    return side * 1e12 + (Number(row[hot]) + Number(row[cold])) * 1e4 + Math.abs(Number(row[trend]));
  };
}

/** That share of the rows, chosen in the same way. */
export function fewerRows({ rows, choice }: ChosenRows, share: number): ChosenRow[] {
  const count = Math.max(LEAST_ROWS, Math.floor(rows.length * share));
  return choice === "spread" ? evenSample(rows, count) : rows.slice(0, count);
}

export function evenSample<T>(items: T[], most: number): T[] {
  return items.length <= most ? items : indexes(most).map((index) => items[Math.floor((index * items.length) / most)]);
}

export function describeChoice({ choice, total }: ChosenRows, count: number): string {
  const part = {
    first: `the first ${grouped(count)}`,
    strongest: `the ${grouped(count)} most significant`,
    spread: `an even sample of ${grouped(count)}`,
  }[choice];
  return `This page holds ${part} of the ${grouped(total)} rows; result.csv has them all.`;
}
