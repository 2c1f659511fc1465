/** Looks through a whole table for a date that shows the order of day and month. */

import { LIMITS } from "../../limits.ts";
import type { Store } from "../../store/store.ts";
import { isSeekable, textSize } from "../codecs/open.ts";
import { ownWidth, withoutFolders } from "../formats/folders.ts";
import { resample } from "../formats/index.ts";
import { readRow } from "../formats/text/rows.ts";
import { isText, type Table, type TextLayout } from "../table.ts";
import { dateOrderOf } from "../values/time.ts";

import { chunksOfText, lastLineStart, probes } from "./excerpts.ts";

export interface Finding {
  proof?: { order: "mdy" | "dmy"; date: string };
  /** A date that has two readings. */
  example?: string;
}

const CHUNK_BYTES = 2 ** 20;
const PROBES = 16;

/** These find the rows worth reading, many times faster than rows are read. */
const ABOVE_12 = String.raw`(?:1[3-9]|2\d|3[01])`;
const PROVING = new RegExp(String.raw`[/-](?:${ABOVE_12}[/-]\d\d|(?<=(?<!\d)${ABOVE_12}.)\d\d?[/-]\d\d)`, "g");
const UNEQUAL = /(?<!\d)0?([1-9]\d?)[/-](?!0?\1[/-])\d\d?[/-]\d\d/g;

export async function searchDates(store: Store, table: Table, example?: string): Promise<Finding> {
  const finding: Finding = { example };
  const folder = table.folders?.[(table.columns.time?.index ?? 0) - ownWidth(table)];
  if (folder !== undefined) note(finding, folder);
  else if (isText(table)) await searchText(store, withoutFolders(table), finding);
  else await searchColumn(store, table, finding);
  return finding;
}

function patternFor({ example }: Finding): RegExp {
  return example === undefined ? UNEQUAL : PROVING;
}

function note(finding: Finding, date: string): void {
  const order = dateOrderOf(date);
  if (order === "either") finding.example ??= date;
  else if (order) finding.proof ??= { order, date };
}

async function searchText(store: Store, table: Table<TextLayout>, finding: Finding): Promise<void> {
  if (isSeekable(table.layout) && textSize(table) > CHUNK_BYTES) {
    for await (const probe of probes(store, table, PROBES)) {
      const bytes = Buffer.from(probe);
      searchLines(table, bytes.subarray(bytes.indexOf("\n") + 1, lastLineStart(bytes)), finding);
      if (finding.proof) return;
    }
  }
  let rest = Buffer.alloc(0);
  for await (const chunk of chunksOfText(store, table, CHUNK_BYTES)) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = lastLineStart(bytes);
    searchLines(table, bytes.subarray(0, end), finding);
    rest = bytes.subarray(end);
    if (finding.proof) return;
    if (rest.length > LIMITS.rowBytes) break;
  }
  // The grammar refuses a row that is too long, if that is what ended the search.
  readRow({ name: table.name, bytes: rest, final: true }, 0, table.layout);
  searchLines(table, rest, finding);
}

function searchLines({ name, names, layout, columns }: Table<TextLayout>, bytes: Buffer, finding: Finding): void {
  const text = bytes.toString("latin1");
  const dialect = { ...layout, width: names.length };
  // With quotes about, a line may be part of a field, so the rows before a match are read to fall into step.
  let start = 0;
  while (!finding.proof) {
    const pattern = patternFor(finding);
    pattern.lastIndex = start;
    const match = pattern.exec(text);
    if (!match) return;
    const near = Math.max(start, match.index - 2 ** 14);
    if (near > start) start += lastLineStart(bytes.subarray(start, near));
    while (start <= match.index) {
      const row = readRow({ name, bytes, final: true }, start, dialect);
      if (!row) return;
      const isWhole = row.fields.length >= names.length;
      if (row.end > match.index && isWhole) note(finding, row.fields[columns.time?.index ?? 0]);
      start = row.end;
    }
  }
}

async function searchColumn(store: Store, table: Table, finding: Finding): Promise<void> {
  const sampled = await resample(store, table);
  for await (const dates of sampled?.column?.(table.columns.time?.index ?? 0) ?? []) {
    for (const date of dates) {
      if (date.search(patternFor(finding)) >= 0) note(finding, date);
      if (finding.proof) return;
    }
  }
}
