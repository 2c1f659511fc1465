import { InputError } from "../errors.ts";
import type { Store } from "../store/store.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { listedBriefly } from "../util/words.ts";
import { passedOver } from "./detect/clutter.ts";
import { chooseColumns, type Wanted } from "./detect/columns.ts";
import { wrappingOf } from "./detect/content.ts";
import { type Doubt, orderFromSample, settleDateOrders } from "./detect/date-order.ts";
import { isValue } from "./detect/first-rows.ts";
import { mostly, type Sampled } from "./detect/sample.ts";
import { HEAD_BYTES, sampleText } from "./detect/text.ts";
import type { Container, Input, Table } from "./table.ts";

const INPUTS_AT_ONCE = 32;
const MEMBERS_AT_ONCE = 4;

/** What one input, or one member of an archive, turned out to be. */
interface Detected {
  name: string;
  /** Undefined if it is empty, or notes. */
  table?: Table;
  /** For notes, why they are no table. Beside tables they are passed over. */
  refusal?: InputError;
  doubt?: Doubt;
  warnings?: string[];
}

/** The tables in the inputs, in order, and how to read each. Only a doubt about dates reads more than a sample. */
export async function detectTables(store: Store, inputs: Input[], wanted: Wanted): Promise<Table[]> {
  const all = (await mapConcurrently(inputs, INPUTS_AT_ONCE, (input) => detectInput(store, input, wanted))).flat();
  const tables = all.flatMap(({ table }) => table ?? []);
  const notes = all.filter(({ refusal }) => refusal);
  const empty = all.filter(({ table, refusal }) => !table && !refusal).map(({ name }) => name);
  if (tables.length === 0) {
    const problem = `${listedBriefly(empty)} ${empty.length === 1 ? "is" : "are"} empty.`;
    throw notes[0]?.refusal ?? new InputError(problem, "Check that the download or the export finished.");
  }
  const doubts = all.flatMap(({ doubt }) => doubt ?? []);
  if (doubts.length > 0) await settleDateOrders(store, tables, doubts);
  const general = [...inputs, ...all].flatMap(({ warnings = [] }) => warnings);
  if (empty.length > 0) general.push(`Passed over what is empty: ${listedBriefly(empty)}.`);
  if (notes.length > 0) general.push(passedOver(notes.map(({ name }) => name)));
  tables[0].warnings = [...general, ...tables[0].warnings];
  return tables;
}

async function detectInput(store: Store, input: Input, wanted: Wanted): Promise<Detected[]> {
  const { name, location, size, version } = input;
  if (size === 0) return [{ name }];
  const object = { location, size, version };
  const bytes = await store.read(object, 0, HEAD_BYTES);
  const head = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  async function detectText(text: { name: string; container: Container }): Promise<Detected> {
    const sampled = await sampleText(store, { ...text, object }, head);
    if (!sampled) return { name: text.name };
    return detectTable(sampled, wanted).catch((refusal) => {
      if (refusal instanceof InputError && isNotes(sampled)) return { name: text.name, refusal };
      throw refusal;
    });
  }
  switch (wrappingOf(head)) {
    case "Parquet":
      return [await detectTable(await sampleOfParquet(store, { ...object, name }), wanted)];
    case "zip": {
      const { members, warnings } = await (await import("./detect/zip.ts")).listMembers(store, input);
      const [first, ...others] = await mapConcurrently(members, MEMBERS_AT_ONCE, detectText);
      return [{ ...first, warnings }, ...others];
    }
    case "gzip":
      return [await detectText({ name, container: { kind: "gzip" } })];
    default:
      return [await detectText({ name, container: { kind: "plain" } })];
  }
}

/** A read-me file by another name. */
function isNotes({ name, rows }: Sampled): boolean {
  return /\.txt$/i.test(name) && !mostly(rows, (row) => row.some(isValue));
}

async function sampleOfParquet(store: Store, input: Input): Promise<Sampled> {
  const { names, kinds, rows, geometry } = await (await import("./parquet/sample.ts")).sampleParquet(store, input);
  const where = (test: (kind: string) => boolean) => new Set([...kinds.keys()].filter((at) => test(kinds[at])));
  const { name, ...object } = input;
  return {
    name,
    object,
    layout: { format: "parquet" },
    names,
    hasHeader: true,
    rows,
    typed: where((kind) => kind !== "text"),
    unreadable: where((kind) => kind === "other"),
    geometry,
    warnings: [],
  };
}

async function detectTable(sampled: Sampled, wanted: Wanted): Promise<Detected> {
  const { name, object, layout, names } = sampled;
  const { columns, values, evidence } = await chooseColumns(sampled, wanted);
  const table = { name, object, layout, values, names, columns, warnings: [...sampled.warnings, ...evidence.warnings] };
  return { name, table, doubt: orderFromSample(table, evidence) };
}
