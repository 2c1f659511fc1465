import type { Row } from "../../lib/answer.ts";
import type { Result } from "../../lib/result.ts";
import { parseSettings } from "../../lib/settings/parse.ts";

/** Names that a page, a spreadsheet, a terminal or a replacement pattern might take for instructions. */
export const HOSTILE = [
  '</script><img src="x" onerror="document.title=1">',
  "<!--data--><!--<script>",
  "=1+1",
  "$& $' $1",
  '","geometry":null}',
  "\x1b[2J\x07\u009b31m\u202e",
  "two\r\nlines",
  "__proto__",
];

/** A result of `range` with these rows, in batches of 100. Each row lies at its last two entries. */
export function resultOf(columns: string[], rows: Row[], more: Partial<Result> = {}, settings?: object): Result {
  const requests = { reads: 0, writes: 0 };
  return {
    columns,
    *rows() {
      for (let first = 0; first < rows.length; first += 100) yield rows.slice(first, first + 100);
    },
    geometry: (row) => ({ type: "Point", coordinates: row.slice(-2) as number[] }),
    timeline: [{ stage: "publish", started: 1000, ended: 1001, bytesRead: 0, bytesWritten: 0, requests }],
    summary: {
      formatVersion: 1,
      settings: parseSettings({ ...(settings ?? { analysis: "range", rect: "-180,-90,180,90" }) }),
      command: "gistar range points.csv",
      inputs: [{ names: ["points.csv"], tables: 1, bytes: 1000, format: "CSV", columns: { lon: "x", lat: "y" } }],
      columns,
      count: rows.length,
      rowsRead: rows.length,
      rowsUsed: rows.length,
      skipped: {},
      generalReaderRows: 0,
      badRows: [],
      warnings: [],
      bytesRead: 1000,
      bytesShuffled: 0,
      tasks: { map: 1, reduce: 0, score: 0 },
      seconds: { plan: 0, map: 0, reduce: 0, score: 0, publish: 0.001, total: 0.001 },
    },
    ...more,
  };
}

export async function joined(pieces: AsyncIterable<string>) {
  let text = "";
  for await (const piece of pieces) text += piece;
  return text;
}
