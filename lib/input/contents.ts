/** What a file holds, going by its bytes: one format's tables, or further files. */

import { InputError } from "../errors.ts";
import type { Store, StoredObject } from "../store/store.ts";
import type { Entry, Source } from "./codecs/container.ts";
import { entriesOf, HEAD_BYTES, unwrap } from "./codecs/unpack.ts";
import { SAVE_AS } from "./detect/content.ts";
import { withoutExtension } from "./detect/non-tables.ts";
import type { Format, TableSource } from "./formats/format.ts";
import { recognise } from "./formats/index.ts";

export interface File {
  source: Source;
  /** The file of the same name and another extension. */
  beside(extension: string): Promise<Source | undefined>;
}

export interface Tables {
  format: Format;
  source: TableSource;
  head: Buffer;
}

export interface Members {
  source: Source;
  entries: Entry[];
}

/** Formats that are zip archives inside and are not read, by a member that gives them away. */
const DISGUISES: [member: RegExp, kind: string, remedy: string][] = [
  [/^xl\/workbook\.bin$/, "a binary Excel workbook (.xlsb)", SAVE_AS],
  [/^content\.xml$/, "an OpenDocument file", SAVE_AS],
  [/^Index\/Document\.iwa$/, "a Numbers document", SAVE_AS],
  [/^(?:word\/document|ppt\/presentation)\.xml$/, "an Office document", "Name a file of events."],
  [/\.gdbtable$/, "an ESRI file geodatabase", "Export the layer as a GeoPackage or a shapefile."],
];

export async function contentsOf(store: Store, file: File): Promise<Tables | Members> {
  const content = await unwrap(store, file.source);
  const { source, head } = content;
  const entries = content.archive && (await entriesOf(store, content));
  const format = recognise(head, entries);
  if (format) return { format, head, source: { ...source, companions: await companionsOf(store, file, format) } };
  const disguise = DISGUISES.find(([member]) => entries?.some(({ path }) => member.test(path)));
  if (disguise) throw new InputError(`${source.name} is ${disguise[1]}.`, disguise[2]);
  return { source, entries: entries ?? [] };
}

async function companionsOf(store: Store, { beside }: File, format: Format): Promise<TableSource["companions"]> {
  if (!format.companions) return undefined;
  const found: Record<string, Source> = {};
  for (const extension of format.companions) {
    const companion = await beside(extension);
    if (companion) found[extension] = (await unwrap(store, companion)).source;
  }
  return found;
}

/** A file in a folder, or an object under a prefix. */
export function storedFile(store: Store, { name, object }: Pick<Source, "name" | "object">): File {
  const container = { kind: "plain" } as const;
  return {
    source: { name, object, container },
    async beside(extension) {
      for (const spelt of [extension, extension.toUpperCase()]) {
        const found = await store.stat(`${withoutExtension(object.location)}.${spelt}`);
        if (!found) continue;
        const { location, size, version } = found;
        return { name: `${withoutExtension(name)}.${spelt}`, object: { location, size, version }, container };
      }
      return undefined;
    },
  };
}

export async function memberFile({ entries }: Members, entry: Entry): Promise<File> {
  return {
    source: await entry.open(),
    async beside(extension) {
      const wanted = `${withoutExtension(entry.path)}.${extension}`.toLowerCase();
      return entries.find(({ path }) => path.toLowerCase() === wanted)?.open();
    },
  };
}

/** Those of a file's sheets or layers that a flag names: by name in any case or by number, and several with commas. */
export function namedParts(parts: string[], given: string | undefined): string[] {
  function find(name: string): string[] {
    const wanted = name.trim();
    const part =
      parts.find((each) => each === wanted) ??
      parts.find((each) => each.trim().toLowerCase() === wanted.toLowerCase()) ??
      (/^\d+$/.test(wanted) ? parts[Number(wanted) - 1] : undefined);
    return part === undefined ? [] : [part];
  }
  if (given === undefined) return [];
  return find(given).length > 0 ? find(given) : [...new Set(given.split(",").flatMap(find))];
}

/** A file, and after it those beside it that its format reads too. */
export async function withCompanions(store: Store, object: StoredObject): Promise<StoredObject[]> {
  const { beside } = storedFile(store, { name: object.location, object });
  const { companions = [] } = recognise(Buffer.from(await store.read(object, 0, HEAD_BYTES))) ?? {};
  const found = await Promise.all(companions.map(beside));
  return [object, ...found.flatMap((companion) => companion?.object ?? [])];
}
