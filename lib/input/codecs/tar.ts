/** Lists a tar archive: the oldest form, ustar, GNU's long names and sizes, and pax. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { Store } from "../../store/store.ts";
import { oneAtATime } from "../../util/concurrency.ts";
import { counted } from "../../util/words.ts";
import { CHUNK_BYTES, type Chunks, Feed, requested } from "./chunks.ts";
import { type Container, type Entry, inside, offsetOf, type Source, sizeOf, storedSize } from "./container.ts";
import { cutShortError, FETCH_AGAIN } from "./faults.ts";
import { contentOf } from "./layers.ts";
import { headKeeper } from "./resume.ts";
import { TAR_BLOCK_BYTES as BLOCK, isTarHeader } from "./signatures.ts";

/** The types of header whose data is a file's content. */
const FILES = "0\x007S";
/** Links, devices, folders and pipes, which have no data whatever size they state. */
const WITHOUT_DATA = "123456";
/** Of a long name, or of the pax records for one member. */
const LONGEST_EXTENSION = 2 ** 20;
/** Enough for the head of a member, also of one that is compressed. */
const KEPT_HEAD_BYTES = 2 * CHUNK_BYTES.least;

interface Member {
  path: string;
  start: number;
  size: number;
  /** Stored without its runs of zeros, or begun in another volume. */
  isPartial: boolean;
}

/** One archive is unpacked at a time, since each takes a decoder's memory and the room that there is for heads. */
const inTurn = oneAtATime();

export async function tarEntries(store: Store, source: Source): Promise<Entry[]> {
  const { name, object } = source;
  const offset = offsetOf(source.container);
  const { members, length } = await (offset === undefined
    ? inTurn(() => listPacked(store, source))
    : listInPlace(store, source));
  return members.map(({ path, start, size, isPartial }) => {
    const container: Container = inside(source.container, { kind: "tar", start, end: start + size });
    if (offset === undefined) container.share = Math.ceil((storedSize(source) * (size + BLOCK)) / length);
    async function open(): Promise<Source> {
      if (!isPartial) return { name: `${name}/${path}`, object, container };
      throw new InputError(`${name}/${path} is stored as a sparse file or in volumes.`, "Unpack the archive first.");
    }
    return { path, size, open };
  });
}

/** All of it is unpacked, which also tests the checksums of its compression. */
async function listPacked(store: Store, source: Source): Promise<{ members: Member[]; length: number }> {
  const chunks = contentOf(source, { store, likely: Infinity });
  const feed = new Feed(chunks);
  const heads = headKeeper(store, source);
  try {
    const members = await readMembers(source.name, feed, async (length, size) => {
      const kept = Math.min(size, KEPT_HEAD_BYTES);
      if (kept > 0 && (await feed.has(kept))) heads.add(feed.at, feed.bytes.subarray(0, kept));
      return feed.skip(length);
    });
    heads.done();
    return { members, length: feed.at };
  } finally {
    await chunks.return(undefined);
  }
}

/** Little more than its headers is read. */
async function listInPlace(store: Store, source: Source): Promise<{ members: Member[]; length: number }> {
  const offset = offsetOf(source.container) ?? 0;
  const length = sizeOf(source) ?? 0;
  const from = (at: number): Chunks => requested(store, source.object, { start: offset + at, end: offset + length });
  const feed = new Feed(from(0));
  const members = await readMembers(source.name, feed, async (passed) => {
    if (passed <= feed.bytes.length + CHUNK_BYTES.least) return feed.skip(passed);
    feed.goTo(feed.at + passed, from(feed.at + passed));
    return feed.at <= length;
  });
  return { members, length };
}

/** `pass` moves on by `length` bytes, of which the first `size` are a file's. It is false if the archive ends first. */
async function readMembers(
  name: string,
  feed: Feed,
  pass: (length: number, size: number) => Promise<boolean>,
): Promise<Member[]> {
  const members: Member[] = [];
  const damaged = (reason: string): InputError =>
    new InputError(`${name} is a tar archive that is damaged (${reason}).`, FETCH_AGAIN);
  async function peek(length: number): Promise<Buffer> {
    if (!(await feed.has(length))) throw cutShortError(name, "tar");
    return Buffer.from(feed.bytes.buffer, feed.bytes.byteOffset, length);
  }
  let extension = new Map<string, string>();
  for (let headers = 0; ; headers++) {
    // Zeros end an archive. Another may follow, where several were joined.
    if ((await peek(BLOCK)).every((byte) => byte === 0) && !(await feed.skipZeros())) return members;
    const header = await peek(BLOCK);
    if (feed.at % BLOCK !== 0 || !isTarHeader(header)) throw damaged(`no sound header lies at byte ${feed.at}`);
    if (members.length >= LIMITS.tarMembers || headers >= 4 * LIMITS.tarMembers) {
      throw new InputError(
        `${name} holds more than ${counted(LIMITS.tarMembers, "file")}.`,
        "Unpack it first, and name its folder.",
      );
    }
    feed.drop(BLOCK);
    const type = header.toString("latin1", 156, 157);
    const isExtension = "xXgLK".includes(type);
    const stated = !isExtension && extension.has("size") ? Number(extension.get("size")) : sizeIn(header);
    const size = WITHOUT_DATA.includes(type) ? 0 : stated;
    if (!Number.isSafeInteger(size) || size < 0 || (isExtension && size > LONGEST_EXTENSION)) {
      throw damaged("a header states an impossible size");
    }
    if (type === "L") extension.set("path", textIn(await peek(size)));
    if ((type === "x" || type === "X") && !readRecords(await peek(size), extension)) {
      throw damaged("a pax header is malformed");
    }
    // GNU's map of a sparse file may go on in further blocks.
    for (let goesOn = type === "S" && header[482]; goesOn; feed.drop(BLOCK)) goesOn = (await peek(BLOCK))[504];

    const path = extension.get("GNU.sparse.name") ?? extension.get("path") ?? pathIn(header);
    const isFile = (FILES.includes(type) || type === "M") && !path.endsWith("/");
    if (isFile) {
      const isPartial = "SM".includes(type) || [...extension.keys()].some((key) => key.startsWith("GNU.sparse."));
      members.push({ path: path.replace(/^(?:\.?\/)+/, ""), start: feed.at, size, isPartial });
    }
    if (!isExtension) extension = new Map();
    if (!(await pass(Math.ceil(size / BLOCK) * BLOCK, isFile ? size : 0))) throw cutShortError(name, "tar");
  }
}

function textIn(field: Buffer): string {
  const end = field.indexOf(0);
  return field.toString("utf8", 0, end < 0 ? field.length : end);
}

function pathIn(header: Buffer): string {
  const prefix = header.toString("latin1", 257, 263) === "ustar\0" ? textIn(header.subarray(345, 500)) : "";
  return (prefix && `${prefix}/`) + textIn(header.subarray(0, 100));
}

/** In octal, or from 8 GiB on in binary after a first byte of 0x80. */
function sizeIn(header: Buffer): number {
  const field = header.subarray(124, 136);
  if (field[0] === 0x80) return field.subarray(1).reduce((size, byte) => size * 256 + byte, 0);
  return Number(`0o0${textIn(field).trim()}`);
}

/** Each record is its own length, a space, `key=value` and a line break. False if one is not. */
function readRecords(data: Buffer, into: Map<string, string>): boolean {
  for (let at = 0; at < data.length && data[at] !== 0; ) {
    const length = Number(/^\d+(?= )/.exec(data.toString("latin1", at, at + 12))?.[0] ?? 0);
    const record = /^\d+ ([^=]+)=(.*)\n$/s.exec(data.toString("utf8", at, at + length));
    if (!record) return false;
    if (record[2] !== "" && /^(?:path|size|GNU\.sparse\.(?:name|size|major))$/.test(record[1])) {
      into.set(record[1], record[2]);
    }
    at += length;
  }
  return true;
}
