import type { Store } from "../../store/store.ts";
import type { Entry, Source } from "../codecs/container.ts";
import { headOf } from "../codecs/unpack.ts";
import { findEarlierResults, onlyResultsError, passedOverResults, RESULT_HEAD_BYTES } from "./earlier-results.ts";
import { sift } from "./non-tables.ts";

/** The members of an archive that may be tables, in the archive's order. */
export async function siftMembers(
  store: Store,
  { name }: Source,
  entries: Entry[],
): Promise<{ members: Entry[]; warnings: string[] }> {
  const { tables, warnings } = sift(entries, ({ path }) => path, name);
  const results = await findEarlierResults(
    tables.map(({ path }) => path),
    async (wanted) => {
      const entry = entries.find(({ path }) => path === wanted);
      return entry && (await headOf(store, await entry.open(), RESULT_HEAD_BYTES)).toString();
    },
  );
  const members = tables.filter(({ path }) => !results.has(path));
  const passed = tables.filter(({ path }) => results.has(path)).map(({ path }) => `${name}/${path}`);
  if (members.length === 0) throw onlyResultsError(name, passed, "To read that, unpack it and name result.csv alone.");
  if (passed.length > 0) warnings.push(passedOverResults(passed));
  return { members, warnings };
}
