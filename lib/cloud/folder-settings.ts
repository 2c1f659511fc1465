/** Finds and reads the `gistar.json` that is nearest to an upload. */
import { type ErrorRecord, InputError, toRecord } from "../errors.ts";
import type { Store } from "../store/store.ts";
import { byteSize } from "../util/words.ts";
import { defaultEntries, type Entry, entriesOf, failing, type Given, isObject, type Stack } from "./entries.ts";
import { PREFIX, SETTINGS_FILE } from "./layout.ts";

const LARGEST_BYTES = 100_000;
const EXAMPLE = '{ "analysis": "hotspots", "step": "1h" }';

export interface FolderSettings {
  /** The key of the folder that they are for, such as `input/cases/`. */
  folder: string;
  entries: Entry[];
}

export async function settingsFor(store: Store, key: string, stack: Stack): Promise<FolderSettings> {
  for (const folders = key.split("/").slice(0, -1); folders.length > 0; folders.pop()) {
    const folder = `${folders.join("/")}/`;
    const location = `s3://${stack.bucket}/${folder}${SETTINGS_FILE}`;
    const found = await store.tail(location, LARGEST_BYTES);
    if (!found) continue;
    let entries: Entry[];
    try {
      entries = entriesOf(decodeSettings(found.bytes, found.object.size), stack, folders);
    } catch (error) {
      entries = [failing(error, {})];
    }
    return { folder, entries: entries.map((entry) => ("error" in entry ? namingFile(entry, location) : entry)) };
  }
  return { folder: PREFIX.input, entries: defaultEntries(stack) };
}

function namingFile(entry: Entry & { error: ErrorRecord }, location: string): Entry {
  const { name, cause, remedy } = entry.error;
  return {
    ...entry,
    error: { name, cause: `${location}: ${cause}`, remedy: `${remedy} Then upload the input again.` },
  };
}

function decodeSettings(bytes: Uint8Array, size: number): Given {
  const remedy = `Write one JSON object, such as ${EXAMPLE}.`;
  if (size > LARGEST_BYTES) throw new InputError(`It has ${byteSize(size)}, too much for settings.`, remedy);
  // Windows PowerShell redirects into UTF-16.
  const text = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
  let given: unknown;
  try {
    given = JSON.parse(text);
  } catch (error) {
    throw new InputError(`It is not JSON (${toRecord(error).cause}).`, remedy);
  }
  if (isObject(given)) return given;
  throw new InputError("It is not a JSON object.", remedy);
}
