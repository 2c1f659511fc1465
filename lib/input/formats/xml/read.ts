/** XML of any size, an element at a time. A document's own entities are never expanded, nor is anything fetched. */
/// <reference path="./saxen.d.ts" />
import { isAscii } from "node:buffer";
import { Parser } from "saxen";
import { LIMITS } from "../../../limits.ts";
import type { Store } from "../../../store/store.ts";
import type { Source } from "../../codecs/container.ts";
import type { Opening } from "../../codecs/open.ts";
import { headOf } from "../../codecs/unpack.ts";
import { encodingOf } from "../../detect/content.ts";
import { chunksOf, damagedError, longRecordError, nestingError } from "../records/chunks.ts";
import { decode } from "../text/decode.ts";

/** Their values are as written: `unescaped` makes text of one. */
export type Attributes = () => Record<string, string | undefined>;

/** Names come without their namespaces' prefixes. */
export interface Listener {
  open(name: string, attributes: Attributes): void;
  /** `text` is what lies after the last tag before this one. */
  close(name: string, text: string): void;
  shortcut?: Shortcut;
}

/** For whole elements that are too many to be told of one by one, and regular enough to be read without the parser. */
export interface Shortcut {
  /** How each begins. */
  start: string;
  /** Reads as many as follow each other from `at`, which may be none. Returns where they end. */
  read(xml: string, at: number): number;
}

/** In a comment, CDATA or an instruction, what looks like a tag is none. */
const HIDES_TAGS = /<(?:!|\?(?!xml [^<>]*\?>))/;

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const REFERENCE = /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7})|#x([\da-fA-F]{1,6}));/g;

export function unescaped(text = ""): string {
  if (!text.includes("&")) return text;
  return text.replace(REFERENCE, (whole, entity, decimal, hex) => {
    const code = decimal ? Number(decimal) : Number.parseInt(hex, 16);
    return entity ? ENTITIES[entity] : code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** Office writes a character that XML lacks as `_x000D_`. */
export function withoutCodes(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(/_x([\dA-F]{4})_/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** The parser takes only ASCII in an element's name, and fields are often named in other letters. */
function withPlainNames(xml: string): string {
  const coded = (letter: string): string => `_x${letter.charCodeAt(0).toString(16).padStart(4, "0")}_`;
  return xml.replace(/<\/?[\w:.-]*[\u0080-\uffff][^\s/<>]*/g, (tag) => tag.replace(/[\u0080-\uffff]/g, coded));
}

/** Tells a listener of a document, and yields after each chunk of it, so that the caller can take what it gathered. */
export async function* readXml(
  store: Store,
  source: Source,
  { listener, kind, progress }: { listener: Listener; kind: string; progress?: Opening["progress"] },
): AsyncGenerator<void> {
  const { name } = source;
  let [depth, text, tags] = [0, "", 0];
  const local = (tag: string): string => withoutCodes(tag.includes(":") ? tag.slice(tag.indexOf(":") + 1) : tag);
  const parser = new Parser()
    .on("openTag", (tag, attributes) => {
      if (++depth > LIMITS.nesting) throw nestingError(name);
      text = "";
      listener.open(local(tag), attributes);
    })
    .on("closeTag", (tag) => {
      depth--;
      tags++;
      listener.close(local(tag), text);
      text = "";
    })
    .on("text", (part) => {
      text += unescaped(part);
    })
    .on("cdata", (part) => {
      text += withoutCodes(part);
    })
    .on("error", ({ message }) => {
      throw damagedError(
        name,
        kind,
        /^un(?:closed|expected end)/.test(message) ? undefined : `is damaged (${message})`,
      );
    });

  const encoding = encodingOf(name, await headOf(store, source));
  let { shortcut } = listener;
  function write(bytes: Buffer, end: number): void {
    const xml = isAscii(bytes) ? bytes.toString("latin1", 0, end) : withPlainNames(decode(bytes, 0, end, encoding));
    if (shortcut && HIDES_TAGS.test(xml)) shortcut = undefined;
    let at = 0;
    for (let next = shortcut ? xml.indexOf(shortcut.start) : -1; shortcut && next >= 0; ) {
      if (next > at) parser.write(xml.slice(at, next));
      at = shortcut.read(xml, next);
      if (at > next) tags++;
      next = xml.indexOf(shortcut.start, Math.max(at, next + 1));
    }
    if (at < xml.length) parser.write(xml.slice(at));
  }

  let rest: Buffer = Buffer.alloc(0);
  let sinceTag = 0;
  for await (const chunk of chunksOf(store, source, { encoding, progress })) {
    const bytes = Buffer.concat([rest, chunk]);
    // A cut before a tag splits neither a character nor an attribute.
    const end = Math.max(0, bytes.lastIndexOf("<"));
    tags = 0;
    if (end > 0) write(bytes, end);
    rest = bytes.subarray(end);
    sinceTag = tags > 0 ? 0 : sinceTag + chunk.length;
    if (sinceTag > LIMITS.recordBytes) throw longRecordError(name);
    yield;
  }
  write(rest, rest.length);
  parser.end();
  yield;
}

/** For a small document. */
export async function readAllXml(
  store: Store,
  source: Source,
  kind: string,
  listener: Partial<Listener>,
): Promise<void> {
  for await (const _ of readXml(store, source, { kind, listener: { open() {}, close() {}, ...listener } }));
}
