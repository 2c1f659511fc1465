import { InputError } from "../errors.ts";
import type { Store } from "../store/store.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { listedBriefly } from "../util/words.ts";
import { contentsOf, type File, storedFile } from "./contents.ts";
import type { Wanted } from "./detect/columns.ts";
import { settleDateOrders } from "./detect/date-order.ts";
import { type Detected, detectTable } from "./detect/detected.ts";
import { isNamedLookup, passedOver } from "./detect/non-tables.ts";
import { checkMeanings, flagsToFollow, leadersOf, openRoles } from "./detect/same-meaning.ts";
import type { Input, Table } from "./table.ts";

const INPUTS_AT_ONCE = 32;

/** The tables in the inputs, in order, and how to read each. Only a doubt about dates reads more than a sample. */
export async function detectTables(store: Store, inputs: Input[], wanted: Wanted): Promise<Table[]> {
  let first: Promise<Detected[]> | undefined;
  function detectInput({ name, location, size, version }: Input): Promise<Detected[]> {
    if (size === 0) return Promise.resolve([{ name }]);
    const detected = detectFile(store, storedFile(store, { name, object: { location, size, version } }), wanted, first);
    first ??= detected;
    return detected;
  }
  const each = (await mapConcurrently(inputs, INPUTS_AT_ONCE, detectInput)).flat();
  const { all, warnings: ofMeanings } = await inAgreement(withStraysAside(each), wanted);
  const tables = all.flatMap(({ table }) => table ?? []);
  const aside = all.filter(({ isAside }) => isAside);
  const empty = all.filter(({ table, refusal, isAside }) => !table && !refusal && !isAside).map(({ name }) => name);
  if (tables.length === 0) {
    const problem = `${listedBriefly(empty)} ${empty.length === 1 ? "is" : "are"} empty.`;
    throw aside[0]?.refusal ?? new InputError(problem, "Check that the download or the export finished.");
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
  if (aside.length > 0) general.push(passedOver(aside.map(({ name }) => name)));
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
  const refusal = all.find(({ refusal, isAside }) => refusal && !isAside)?.refusal;
  if (refusal) throw refusal;
  return { all, warnings: roles.flatMap(({ role, leaders }) => checkMeanings(outlinesOf(all), leaders, role)) };
}

async function detectFile(store: Store, file: File, wanted: Wanted, first?: Promise<Detected[]>): Promise<Detected[]> {
  const found = await contentsOf(store, file);
  if ("entries" in found) {
    const detect = (member: File): Promise<Detected[]> => detectFile(store, member, wanted);
    return (await import("./detect/members.ts")).detectMembers(store, found, { wanted, detect });
  }
  const { noun, list } = found.format.parts ?? {};
  if (!noun || !list) return [await detectTable(store, found, wanted, first)];
  const parts = await list(store, found.source);
  return (await import("./detect/parts.ts")).detectParts(store, found, { wanted, noun, parts });
}

/** Beside events: outlines, a lookup table, or JSON that only describes them. */
function withStraysAside(each: Detected[]): Detected[] {
  if (!each.some(({ table }) => table)) return each;
  return each.map((detected) => {
    const { name, refusal, looks } = detected;
    if (!refusal || !looks || (looks.hasPlace && looks.hasTime)) return detected;
    const isStray = looks.hasShapes || isNamedLookup(name) || (looks.format === "json" && !looks.hasPlace);
    return isStray ? { name, refusal, isAside: true } : detected;
  });
}
