/** The parts of a workbook, which is a zip archive of XML. */

import path from "node:path";
import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { Store } from "../../../store/store.ts";
import type { Source } from "../../codecs/container.ts";
import { fill } from "../../codecs/open.ts";
import { entriesOf, openContent } from "../../codecs/unpack.ts";
import { SAVE_AS } from "../../detect/content.ts";
import { damagedError, tooLargeError } from "../records/chunks.ts";
import { type Listener, readAllXml, unescaped, withoutCodes } from "../xml/read.ts";
import { type DateStyle, dateStyleOf } from "./dates.ts";

export const KIND = "a workbook";

export interface Book {
  /** In the order of their tabs. A chart is none. */
  sheets: { name: string; open(): Promise<Source> }[];
  /** Whether its dates count from 1904, as on older Macs. */
  from1904: boolean;
  /** The table of texts that cells refer to. */
  texts(): Promise<Source | undefined>;
  /** For each cell style, how it shows a number as a time, if it does. */
  styles(): Promise<(DateStyle | undefined)[]>;
}

export async function openBook(store: Store, source: Source, head: Buffer): Promise<Book> {
  if (head[0] !== "P".charCodeAt(0)) throw await compoundFileError(store, source, head);
  const entries = await entriesOf(store, { source, head, archive: "zip" });
  const members = new Map(
    entries.map((entry) => [path.posix.join("/", entry.path.replaceAll("\\", "/")).toLowerCase(), entry]),
  );
  async function open(location: string, most: number = LIMITS.heldBytes): Promise<Source> {
    const entry = members.get(location.toLowerCase());
    if (!entry) throw damagedError(source.name, KIND, `lacks its part ${location}`);
    if (entry.size > most) throw tooLargeError(source.name, "a workbook with texts or styles");
    return { ...(await entry.open()), name: source.name };
  }
  const read = async (location: string, listener: Partial<Listener>): Promise<void> =>
    readAllXml(store, await open(location), KIND, listener);

  const main = [...members.keys()].find((location) => /^\/xl\/workbook\d*\.xml$/.test(location)) ?? "/xl/workbook.xml";
  const links: { id?: string; kind?: string; location: string }[] = [];
  await read(`/xl/_rels/${path.posix.basename(main)}.rels`, {
    open(name, attributes) {
      if (name !== "Relationship") return;
      const { Id: id, Type: type = "", Target: target } = attributes();
      links.push({ id, kind: type.split("/").at(-1), location: path.posix.resolve("/xl", unescaped(target)) });
    },
  });
  const linkTo = (wanted: string): string | undefined =>
    links.find(({ kind, location }) => kind === wanted && members.has(location.toLowerCase()))?.location;
  const book: Book = {
    sheets: [],
    from1904: false,
    async texts() {
      const location = linkTo("sharedStrings");
      return location === undefined ? undefined : open(location);
    },
    async styles() {
      const [location, styles] = [linkTo("styles"), new Styles()];
      if (location) await read(location, styles.listener);
      return styles.found;
    },
  };
  await read(main, {
    open(name, attributes) {
      if (name === "workbookPr") book.from1904 ||= /^(?:1|true)$/.test(attributes().date1904 ?? "");
      if (name !== "sheet") return;
      const id = Object.entries(attributes()).find(([key]) => key.endsWith(":id"))?.[1];
      const link = links.find((each) => each.id === id && each.kind === "worksheet");
      if (link)
        book.sheets.push({
          name: withoutCodes(unescaped(attributes().name)),
          open: () => open(link.location, Infinity),
        });
    },
  });
  return book;
}

class Styles {
  readonly found: (DateStyle | undefined)[] = [];
  readonly #codes = new Map<number, string>();
  #list = "";
  readonly listener: Listener = {
    open: (name, attributes) => {
      if (name === "numFmts" || name === "cellXfs") this.#list = name;
      else if (name === "numFmt" && this.#list === "numFmts") {
        this.#codes.set(Number(attributes().numFmtId), unescaped(attributes().formatCode));
      } else if (name === "xf" && this.#list === "cellXfs") {
        const id = Number(attributes().numFmtId ?? 0);
        this.found.push(dateStyleOf(id, this.#codes.get(id)));
      }
    },
    close: (name) => {
      if (name === this.#list) this.#list = "";
    },
  };
}

/** Where a compound file's header has the size of its sectors, and the sector in which its directory begins. */
const COMPOUND = { sectorShift: 30, directory: 48, headerBytes: 512, lookedAt: 2 ** 13 };

async function compoundFileError(store: Store, source: Source, head: Buffer): Promise<InputError> {
  const directory = Buffer.alloc(COMPOUND.lookedAt);
  if (head.length >= COMPOUND.headerBytes) {
    const start = (head.readUInt32LE(COMPOUND.directory) + 1) * 2 ** Math.min(12, head[COMPOUND.sectorShift]);
    const stream = openContent(store, source, { start: Math.min(start, source.object.size) });
    await fill(stream, directory).finally(() => stream.close());
  }
  const marks = ["EncryptedPackage", "EncryptionInfo", "DataSpaces"];
  if (marks.some((mark) => directory.includes(mark, 0, "utf16le") || head.includes(mark, 0, "utf16le"))) {
    return new InputError(
      `${source.name} is a workbook that is locked with a password.`,
      "Open it, remove the password, and save it again.",
    );
  }
  return new InputError(`${source.name} is an older Excel workbook (.xls) or another Office document.`, SAVE_AS);
}
