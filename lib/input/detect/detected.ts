/** Works out how one table is to be read. */
import { InputError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";
import { headOf } from "../codecs/unpack.ts";
import type { Tables } from "../contents.ts";
import { ownWidth } from "../formats/folders.ts";
import type { ReadSettings, Table } from "../table.ts";
import { chooseColumns, type Wanted } from "./columns.ts";
import { type DateSample, sampleDates } from "./date-order.ts";
import { isValue } from "./first-rows.ts";
import { type Looks, looksOf } from "./looks.ts";
import { type Outline, outlineOf } from "./same-meaning.ts";
import { mostly, type Sampled } from "./sample.ts";

/** What one input, one member of an archive, or one sheet or layer turned out to be. */
export interface Detected {
  name: string;
  /** Undefined if it is empty or refused. */
  table?: Table;
  /** Why it is no table that can be read alone. */
  refusal?: InputError;
  /** It is no table of events, and is passed over beside those that are. */
  isAside?: boolean;
  looks?: Looks;
  outline?: Outline;
  dates?: DateSample;
  /** Detects it afresh, with columns named as flags would name them. */
  again?(flags: Partial<ReadSettings>): Promise<Detected>;
  warnings?: string[];
}

/** A read-me file by another name. */
function isNotes({ name, rows }: Sampled): boolean {
  return /\.txt$/i.test(name) && !mostly(rows, (row) => row.some(isValue));
}

/** `first` is what the run's first input turns out to be. */
export async function detectTable(
  store: Store,
  found: Tables,
  wanted: Wanted,
  first?: Promise<Detected[]>,
): Promise<Detected> {
  const [model] = found.format.isColumnar && first ? await first.catch(() => []) : [];
  return (model && (await detectLike(store, found, wanted, model))) ?? detectAlone(store, found, wanted);
}

/**
 * The files of a series have the same columns. A later one is sampled only in those that the first uses or has empty, and
 * that stands if it takes the same ones and has values in them.
 */
async function detectLike(store: Store, found: Tables, wanted: Wanted, model: Detected): Promise<Detected | undefined> {
  const { table, outline, looks } = model;
  // A doubt about the first may rest on any of its columns.
  if (!table || !outline || table.warnings.length > 0) return undefined;
  const taken = indexesOf(table);
  const used = new Set([...taken, table.label, ...(table.named ?? []).map(({ index }) => index)]);
  const unused = outline.headings.flatMap(({ index, isEmpty }) => (isEmpty || used.has(index) ? [] : index));
  let isAlike = false;
  function passOver(names: string[]): number[] {
    isAlike = JSON.stringify(names) === JSON.stringify(table?.names.slice(0, ownWidth(table)));
    return isAlike ? unused.filter((index) => index < names.length) : [];
  }
  const own = await detectAlone(store, { ...found, source: { ...found.source, passOver } }, wanted);
  if (!isAlike) return { ...own, again: detectorOf(store, found, wanted) };
  const headings = new Map(own.outline?.headings.map((heading) => [heading.index, heading]));
  const agrees = `${own.table?.names}` === `${table.names}` && own.table && `${indexesOf(own.table)}` === `${taken}`;
  if (!agrees || !own.outline || taken.some((index) => headings.get(index)?.isEmpty !== false)) return undefined;
  const all = outline.headings.map((heading) => headings.get(heading.index) ?? heading);
  return { ...own, looks, outline: { ...own.outline, headings: all }, again: detectorOf(store, found, wanted) };
}

function indexesOf({ columns }: Table): number[] {
  return Object.values(columns).flatMap((column) => column?.index ?? []);
}

async function detectAlone(store: Store, found: Tables, wanted: Wanted): Promise<Detected> {
  const { needs, settings } = wanted;
  const { format, source, head } = found;
  const everyColumn = needs.records || (needs.named ?? needs.label ?? settings.weight) !== undefined || undefined;
  const sampled = await format.sample(store, { ...source, everyColumn }, head);
  if (!sampled) return { name: source.name };
  const { name, object, layout, names, folders } = sampled;
  const again = detectorOf(store, { format, source }, wanted);
  try {
    const { columns, values, crs, evidence } = await chooseColumns(sampled, wanted);
    const warnings = [...sampled.warnings, ...evidence.warnings];
    const table: Table = { name, object, layout, values, names, folders, columns, crs, warnings };
    if (needs.named) table.named = await (await import("./named-columns.ts")).findNamed(sampled, needs.named);
    if (needs.label) table.label = (await import("./named-columns.ts")).findLabel(sampled, needs.label);
    const dates = await sampleDates({ table, sampled }, evidence);
    const { fields } = evidence;
    return { name, table, dates, looks: looksOf(sampled, fields), outline: outlineOf(sampled, columns, fields), again };
  } catch (refusal) {
    if (!(refusal instanceof InputError)) throw refusal;
    if (isNotes(sampled)) return { name, refusal, isAside: true };
    return { name, refusal, looks: looksOf(sampled), outline: outlineOf(sampled), again };
  }
}

/** It samples the table anew, since the samples of thousands of tables are too large to keep. */
function detectorOf(store: Store, found: Omit<Tables, "head">, { needs, settings }: Wanted): Detected["again"] {
  return async (flags) => {
    const wanted = { needs, settings: { ...settings, ...flags } };
    const detected = await detectAlone(store, { ...found, head: await headOf(store, found.source) }, wanted);
    const { lon, lat, point, zone, time } = detected.table?.columns ?? {};
    const held = [...(flags.lon || flags.zoneColumn ? [lon, lat, point, zone] : []), flags.time ? time : undefined];
    for (const column of held) if (column) column.reason = "the other inputs take it, though here values are missing";
    return detected;
  };
}
