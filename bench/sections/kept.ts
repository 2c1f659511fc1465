import fs from "node:fs";
import path from "node:path";
import { indexes, sum } from "../../lib/util/numbers.ts";
import { byteSize } from "../../lib/util/words.ts";
import { agree, agreeOnRows, hotspotsInNyc, resultOf } from "../contestants.ts";
import { filesIn, made, sizeOf, trips } from "../data.ts";
import { CACHE } from "../python.ts";
import { race, runOnce } from "../race.ts";
import { atMost, runsTable, type Section } from "../section.ts";

const KEPT_MONTHS = 10;
const DAYS = 31;
const CHUNK_BYTES = 2 ** 24;

/** The month's trips, `later` times 31 days on. A date keeps its length, so the text is changed in place. */
function laterMonth(rows: number, later: number): string {
  const dateOf = (day: number): string => new Date(Date.UTC(2015, 0, day + later * DAYS)).toISOString().slice(0, 10);
  const dates = indexes(DAYS + 2).map((day) => Buffer.from(dateOf(day)));
  return made(`trips-${rows}-month-${later + 1}.csv`, (partial) => {
    const [from, to] = [fs.openSync(trips(rows), "r"), fs.openSync(partial, "w")];
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let start = 0, length = 0; ; start += length) {
      length = buffer.subarray(0, fs.readSync(from, buffer, 0, CHUNK_BYTES, start)).lastIndexOf("\n") + 1;
      if (length === 0) break;
      const text = buffer.subarray(0, length);
      for (let at = text.indexOf(",2015-0"); at >= 0; at = text.indexOf(",2015-0", at + 1)) {
        const day = 10 * (text[at + 9] - 48) + text[at + 10] - 48;
        text.set(dates[text[at + 7] === 49 ? day : DAYS + day], at + 1);
      }
      fs.writeFileSync(to, text);
    }
    for (const file of [from, to]) fs.closeSync(file);
  });
}

export const kept: Section = {
  name: "kept",
  title: "Kept counts",
  run(rows) {
    const earlier = indexes(KEPT_MONTHS).map((month) => laterMonth(rows, month + 1));
    const all = [trips(rows), ...earlier];
    const [before, after] = ["kept-before", "kept-after"].map((name) => path.join(CACHE, name));
    for (const folder of [before, after]) fs.rmSync(folder, { recursive: true, force: true });
    const job = (label: string, [first, ...others]: string[], ...flags: string[]) =>
      hotspotsInNyc(label, first, ...others, ...flags);
    runOnce(job("ten months", earlier, "--cache", before));
    const fresh = runOnce(job("eleven months afresh", all));
    runOnce(job("eleven months", all, "--cache", after));

    const known = new Set(fs.readdirSync(before));
    function forgetNewMonth(): void {
      for (const name of fs.readdirSync(before)) if (!known.has(name)) fs.rmSync(path.join(before, name));
    }
    const runs = race([
      hotspotsInNyc("one month, with no cache", trips(rows)),
      { ...job("ten kept months and one new", all, "--cache", before), prepare: forgetNewMonth, reads: [all[0]] },
      { ...job("eleven kept months", all, "--cache", after), reads: [] },
    ]);
    const [month, oneNew, noneNew] = runs;
    agreeOnRows([fresh, oneNew, noneNew]);
    const scanned = [oneNew, noneNew].map((run) => resultOf(run).summary.bytesScanned);
    agree("the bytes scanned", scanned, [sizeOf(all[0]), 0]);
    const bytes = sum(filesIn(after).map(sizeOf));
    return {
      text: [
        "`hotspots --bbox nyc --cache` of eleven files: the month, and the same trips 31, 62, … days later. So the cube " +
          `that is scored has eleven times the month's cells. The rows are those of a fresh scan, and the cache takes ${byteSize(bytes)}.`,
        runsTable("work", runs),
      ],
      targets: [
        atMost(oneNew.label, oneNew.wall / month.wall, 1.5, "the time of one month"),
        atMost(noneNew.label, noneNew.wall / month.wall, 0.6, "the time of one month"),
      ],
    };
  },
};
