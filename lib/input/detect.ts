import { InputError } from "../errors.ts";
import type { Store } from "../store/store.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { listedBriefly } from "../util/words.ts";
import type { Source } from "./codecs/container.ts";
import { entriesOf, headOf, unwrap } from "./codecs/unpack.ts";
import { chooseColumns, type Wanted } from "./detect/columns.ts";
import { type DateSample, sampleDates, settleDateOrders } from "./detect/date-order.ts";
import { isValue } from "./detect/first-rows.ts";
import { passedOver } from "./detect/non-tables.ts";
import { checkMeanings, flagsToFollow, leadersOf, type Outline, openRoles, outlineOf } from "./detect/same-meaning.ts";
import { mostly, type Sampled } from "./detect/sample.ts";
import { recognise } from "./formats/index.ts";
import type { Input, ReadSettings, Table } from "./table.ts";

const INPUTS_AT_ONCE = 32;
const MEMBERS_AT_ONCE = 4;

/** What one input, or one member of an archive, turned out to be. */
interface Detected {
  name: string;
  /** Undefined if it is empty or refused. */
  table?: Table;
  /** Why it is no table that can be read alone. */
  refusal?: InputError;
  /** Notes are passed over beside tables. */
  isNotes?: boolean;
  outline?: Outline;
  dates?: DateSample;
  /** Detects it afresh, with columns named as flags would name them. */
  again?(flags: Partial<ReadSettings>): Promise<Detected>;
  warnings?: string[];
}

/** The tables in the inputs, in order, and how to read each. Only a doubt about dates reads more than a sample. */
export async function detectTables(store: Store, inputs: Input[], wanted: Wanted): Promise<Table[]> {
  const each = (await mapConcurrently(inputs, INPUTS_AT_ONCE, (input) => detectInput(store, input, wanted))).flat();
  const { all, warnings: ofMeanings } = await inAgreement(each, wanted);
  const tables = all.flatMap(({ table }) => table ?? []);
  const notes = all.filter(({ isNotes }) => isNotes);
  const empty = all.filter(({ table, refusal }) => !table && !refusal).map(({ name }) => name);
  if (tables.length === 0) {
    const problem = `${listedBriefly(empty)} ${empty.length === 1 ? "is" : "are"} empty.`;
    throw notes[0]?.refusal ?? new InputError(problem, "Check that the download or the export finished.");
  }
  await settleDateOrders(
    store,
    all.flatMap(({ dates }) => dates ?? []),
    wanted.settings.dateOrder,
  );
  if (wanted.needs.named)
    (await import("./detect/named-columns.ts")).shareDateOrders(tables, wanted.settings.dateOrder);
  const general = [...[...inputs, ...each].flatMap(({ warnings = [] }) => warnings), ...ofMeanings];
  if (empty.length > 0) general.push(`Passed over what is empty: ${listedBriefly(empty)}.`);
  if (notes.length > 0) general.push(passedOver(notes.map(({ name }) => name)));
  tables[0].warnings = [...general, ...tables[0].warnings];
  return tables;
}

/** Holds each table to the meaning that the run's time and place have, and stops at one that cannot be read. */
async function inAgreement(each: Detected[], wanted: Wanted): Promise<{ all: Detected[]; warnings: string[] }> {
  const outlinesOf = (some: Detected[]) => some.flatMap(({ outline }) => outline ?? []);
  const roles = openRoles(wanted).map((role) => ({
    role,
    leaders: leadersOf(outlinesOf(each), role, wanted.settings),
  }));
  const all = await mapConcurrently(each, INPUTS_AT_ONCE, async (detected) => {
    const { outline, again } = detected;
    const flags = outline
      ? roles.flatMap(({ role, leaders }) => flagsToFollow(outline, leaders, role, wanted) ?? [])
      : [];
    return again && flags.length > 0 ? again(Object.assign({}, ...flags)) : detected;
  });
  const refusal = all.find(({ refusal, isNotes }) => refusal && !isNotes)?.refusal;
  if (refusal) throw refusal;
  return { all, warnings: roles.flatMap(({ role, leaders }) => checkMeanings(outlinesOf(all), leaders, role)) };
}

async function detectInput(store: Store, input: Input, wanted: Wanted): Promise<Detected[]> {
  const { name, location, size, version } = input;
  if (size === 0) return [{ name }];
  const object = { location, size, version };
  const content = await unwrap(store, { name, object, container: { kind: "plain" } });
  if (!content.archive) return [await detectSource(store, content.source, wanted, content.head)];
  const { siftMembers } = await import("./detect/members.ts");
  const { members, warnings } = await siftMembers(store, content.source, await entriesOf(store, content));
  const [first, ...others] = await mapConcurrently(members, MEMBERS_AT_ONCE, async (member) => {
    const { source, head } = await unwrap(store, await member.open());
    return detectSource(store, source, wanted, head);
  });
  return [{ ...first, warnings }, ...others];
}

/** A read-me file by another name. */
function isNotes({ name, rows }: Sampled): boolean {
  return /\.txt$/i.test(name) && !mostly(rows, (row) => row.some(isValue));
}

async function detectSource(store: Store, source: Source, wanted: Wanted, head: Buffer): Promise<Detected> {
  const sampled = await recognise(head).sample(store, source, head);
  if (!sampled) return { name: source.name };
  const { name, object, layout, names } = sampled;
  const again = detectorOf(store, source, wanted);
  try {
    const { columns, values, crs, evidence } = await chooseColumns(sampled, wanted);
    const table: Table = {
      name,
      object,
      layout,
      values,
      names,
      folders: sampled.folders,
      columns,
      crs,
      warnings: [...sampled.warnings, ...evidence.warnings],
    };
    if (wanted.needs.named) {
      table.named = await (await import("./detect/named-columns.ts")).findNamed(sampled, wanted.needs.named);
    }
    const dates = await sampleDates({ table, sampled }, evidence);
    return { name, table, dates, outline: outlineOf(sampled, columns, evidence.fields), again };
  } catch (refusal) {
    if (!(refusal instanceof InputError)) throw refusal;
    return isNotes(sampled) ? { name, refusal, isNotes: true } : { name, refusal, outline: outlineOf(sampled), again };
  }
}

/** It samples the table anew, since the samples of thousands of tables are too large to keep. */
function detectorOf(store: Store, source: Source, { needs, settings }: Wanted): Detected["again"] {
  return async (flags) => {
    const wanted = { needs, settings: { ...settings, ...flags } };
    const detected = await detectSource(store, source, wanted, await headOf(store, source));
    const { lon, lat, point, zone, time } = detected.table?.columns ?? {};
    const held = [...(flags.lon || flags.zoneColumn ? [lon, lat, point, zone] : []), flags.time ? time : undefined];
    for (const column of held) if (column) column.reason = "the other inputs take it, though here values are missing";
    return detected;
  };
}
