import { Random } from "../../lib/sample/random.ts";
import { indexes } from "../../lib/util/numbers.ts";
import { START } from "./events.ts";

export const DAY = 86_400_000;

/** An event in cell x, y of 0.01° near Frankfurt, on day t from Monday 1 March 2021. */
export interface Case {
  x: number;
  y: number;
  t: number;
  label?: string;
  count?: number;
}

export const lonOf = (x: number) => 8.605 + x / 100;
export const latOf = (y: number) => 50.105 + y / 100;
export const GIVEN = { cell: 0.01, step: "1d" };

/** Each at its own second of the day. */
export function casesCsv(cases: Case[]) {
  const rows = cases.map(({ x, y, t, label = "", count = 1 }, index) => {
    const time = new Date(START + t * DAY + ((index * 7919) % 86_400) * 1000).toISOString().slice(0, 19);
    return `${lonOf(x).toFixed(3)},${latOf(y).toFixed(3)},${time},"${label.replaceAll('"', '""')}",${count}\n`;
  });
  return `lon,lat,time,street,cases\n${rows.join("")}`;
}

/** Some places are far busier than others, and later days than earlier ones, but place and time are independent. */
export function town(seed: number, { count = 1500, side = 10, days = 42 } = {}): Case[] {
  const random = new Random(seed);
  const skewed = (size: number, power: number) => Math.floor(size * random.uniform() ** power);
  return indexes(count).map(() => ({ x: skewed(side, 2), y: skewed(side, 1.5), t: skewed(days, 0.8) }));
}

export function repeated(count: number, each: Case): Case[] {
  return indexes(count).map(() => ({ ...each }));
}
