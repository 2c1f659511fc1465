import type { Store } from "../../store/store.ts";
import { mapConcurrently } from "../../util/concurrency.ts";
import type { Entry } from "../codecs/container.ts";
import { headOf } from "../codecs/unpack.ts";
import { type File, type Members, memberFile, namedParts } from "../contents.ts";
import { roleColumns } from "../table.ts";
import type { Wanted } from "./columns.ts";
import type { Detected } from "./detected.ts";
import { findEarlierResults, onlyResultsError, passedOverResults, RESULT_HEAD_BYTES } from "./earlier-results.ts";
import { areAlike } from "./looks.ts";
import { baseName, isNamedLookup, passedOverIn, sift, withoutExtension } from "./non-tables.ts";
import { likeliestEvents, mostTellingFirst, severalError, withoutZones } from "./parts.ts";

const MEMBERS_AT_ONCE = 4;

interface Detecting {
  wanted: Wanted;
  detect(file: File): Promise<Detected[]>;
}

export async function detectMembers(
  store: Store,
  archive: Members,
  { wanted, detect }: Detecting,
): Promise<Detected[]> {
  const { layer } = wanted.settings;
  const { name } = archive.source;
  const { tables, spares, others, warnings } = sift(archive.entries, ({ path }) => path, name);
  const detectEach = async (entries: Entry[]): Promise<Detected[]> =>
    (await mapConcurrently(entries, MEMBERS_AT_ONCE, async (entry) => detect(await memberFile(archive, entry)))).flat();
  const layers = [...tables, ...spares];
  const named =
    /^[\d,]+$/.test(layer ?? "") && layers.length === 1
      ? []
      : namedParts(
          layers.map(({ path }) => layerOf(path)),
          layer,
        );
  const chosen = withoutZones(await detectEach(layers.filter(({ path }) => named.includes(layerOf(path)))), wanted);
  if (chosen.length > 0) return chosen;

  const results = await earlierResults(store, archive, layers);
  const isInput = ({ path }: Entry): boolean => !results.has(path);
  const passed = layers.filter((entry) => !isInput(entry)).map(({ path }) => `${name}/${path}`);
  if (!layers.some(isInput)) throw onlyResultsError(name, passed, "To read that, unpack it and name result.csv alone.");
  if (passed.length > 0) warnings.push(passedOverResults(passed));

  let all = await detectEach(tables.filter(isInput));
  if (likeliestEvents(all).some((member) => isPlain(member) && !isNamedLookup(member.name))) {
    others.push(...spares.map(({ path }) => path));
  } else all = [...all, ...(await detectEach(spares.filter(isInput)))];
  warnings.unshift(...passedOverIn(name, others));
  // A KMZ file's own document may only list its layers.
  const filled = all.filter(
    ({ name, table, refusal }) => table ?? refusal ?? (all.length === 1 || !name.endsWith("/doc.kml")),
  );
  const [first, ...rest] = setAside(name, filled);
  return [{ ...first, warnings: [...warnings, ...(first.warnings ?? [])] }, ...rest];
}

/** Members in CSV and Parquet are all read, whatever their columns. In other formats, each kind of thing is a layer. */
function isPlain({ looks }: Detected): boolean {
  return looks?.format === "text" || looks?.format === "parquet";
}

function layerOf(path: string): string {
  return withoutExtension(baseName(path));
}

function earlierResults(store: Store, { entries }: Members, tables: Entry[]): Promise<Set<string>> {
  return findEarlierResults(
    tables.map(({ path }) => path),
    async (wanted) => {
      const entry = entries.find(({ path }) => path === wanted);
      return entry && (await headOf(store, await entry.open(), RESULT_HEAD_BYTES)).toString();
    },
  );
}

/** Marks what is no table of events. A member that is shaped like one that is stays, so that its fault is told. */
function setAside(archive: string, all: Detected[]): Detected[] {
  const likely = likeliestEvents(all);
  if (likely.length === 0) return mostTellingFirst(all);
  const unnamed = likely.filter(({ name }) => !isNamedLookup(name));
  const events = withoutCopies(unnamed.length > 0 ? unnamed : likely);
  const isLike = ({ looks: a }: Detected, { looks: b }: Detected): boolean => !a || !b || areAlike(a, b);
  if (!events.every(isPlain) && !events.every((each) => isLike(each, events[0]))) {
    throw severalError(
      archive,
      "layer",
      events.map(({ name }) => layerOf(name)),
    );
  }
  function stays(member: Detected): boolean {
    const { name, table, looks } = member;
    if (unnamed.includes(member) || events.includes(member)) return events.includes(member);
    if (looks?.hasShapes || (looks && !looks.names && isNamedLookup(name))) return false;
    // A table of nothing but coordinates has nothing to look up.
    return (table && table.names.length === roleColumns(table).length) || events.some((each) => isLike(member, each));
  }
  return all.map((member) => (stays(member) ? member : { name: member.name, refusal: member.refusal, isAside: true }));
}

/** An archive may have the same events in several formats under one name. */
function withoutCopies(events: Detected[]): Detected[] {
  const firsts = new Map<string, Detected>();
  const copies = [...events.filter(isPlain), ...events.filter((each) => !isPlain(each))].filter((member) => {
    const stem = layerOf(member.name).toLowerCase();
    const first = firsts.get(stem) ?? member;
    firsts.set(stem, first);
    return !isPlain(member) && first.looks?.format !== member.looks?.format;
  });
  return events.filter((member) => !copies.includes(member));
}
