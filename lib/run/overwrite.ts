import { InputError } from "../errors.ts";
import type { InputRequest } from "../input/table.ts";
import { anywhereStore } from "../store/anywhere.ts";
import { isS3, type StoredObject } from "../store/store.ts";

/** What a run reads. */
export interface Sources {
  /** Each list is resolved as a whole, to the tables in its files, folders and globs. */
  tables: InputRequest[][];
  /** Single files, such as zones. */
  files: InputRequest[];
}

/** Refuses a run that reads one of `outputs`, which are absolute, by whatever name or link. */
export async function refuseOverwriting(outputs: string[], { tables, files }: Sources): Promise<void> {
  const store = anywhereStore();
  const inS3 = outputs.some(isS3);
  const isNear = ({ location }: InputRequest): boolean => isS3(location) === inS3;
  // A file's version holds its inode.
  const identity = ({ location, version }: StoredObject): string => (inS3 ? location : version);
  const identify = async (location: string): Promise<string | undefined> =>
    inS3 ? location : (await store.stat(location))?.version;
  const replaced = new Set((await Promise.all(outputs.map(identify))).filter((each) => each !== undefined));
  if (replaced.size === 0) return;

  const refusal = (name: string): InputError =>
    new InputError(`The result would overwrite ${name}, which the run reads.`, "Write it to another folder.");
  for (const { location, name = location } of files.filter(isNear)) {
    if (replaced.has((await identify(location)) ?? "")) throw refusal(name);
  }
  const { resolveInputs } = await import("../input/resolve.ts");
  for (const requests of tables.map((each) => each.filter(isNear)).filter((each) => each.length > 0)) {
    const input = (await resolveInputs(store, requests)).find((each) => replaced.has(identity(each)));
    if (input) throw refusal(input.name);
  }
}
