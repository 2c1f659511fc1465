/** One table's kept counts: the blocks of all its mappers in a shuffle file, whose note has a checksum of everything. */
import { createHash, type Hash } from "node:crypto";
import type { Block, Times } from "../../analysis.ts";
import type { ScanReport } from "../../events/batch.ts";
import { holding } from "../../store/holding.ts";
import type { Store } from "../../store/store.ts";
import { allOf } from "../../util/concurrency.ts";
import { sum } from "../../util/numbers.ts";
import { readRuns } from "../job.ts";
import { findRuns, openShuffle, writeShuffle } from "../shuffle.ts";

const VERSION = 1;

/** An entry up to this size takes one request, and is checked before any of it is used. */
const SMALL_BYTES = 8 * 2 ** 20;

export interface About {
  /** The `digest` of its key. */
  key: string;
  /** When it was written, in milliseconds since the epoch. */
  written: number;
  /** A random word, which an entry shares with that of its extra section. */
  scan: string;
  pieces: { report: unknown; scan: ScanReport }[];
  /** The one period for which the counts hold, if they do not for any. */
  onlyFor?: Times;
}

interface Note {
  version: number;
  about: About;
  checksum: string;
}

export interface Entry {
  about: About;
  isSmall: boolean;
  /** Throws, by the end, if the entry is damaged. */
  blocks(): AsyncIterable<Block> | Iterable<Block>;
}

export function eventsIn({ pieces }: About): number {
  return sum(pieces.map(({ scan }) => scan.rowsRead - sum(Object.values<number>(scan.skipped))));
}

function addBlock(hash: Hash, { section, bytes }: Block): void {
  hash.update(`${section} ${bytes.length} `).update(bytes);
}

function checksumOf(hash: Hash, about: About): string {
  return hash.update(JSON.stringify(about)).digest("hex");
}

export async function writeEntry(
  store: Store,
  location: string,
  { about, blocks }: Pick<Entry, "about" | "blocks">,
): Promise<void> {
  await writeShuffle(await store.create(location), async (output): Promise<Note> => {
    const hash = createHash("sha256");
    for await (const block of blocks()) {
      addBlock(hash, block);
      await output.write(block.section, block.bytes);
    }
    return { version: VERSION, about, checksum: checksumOf(hash, about) };
  });
}

/** Undefined if there is none, or it was made under another key. Throws if it cannot be read. */
export async function openEntry(store: Store, location: string, key: string): Promise<Entry | undefined> {
  const tail = await store.tail(location, SMALL_BYTES);
  if (!tail) return undefined;
  const source = holding(store, tail);
  const file = await openShuffle<Note>(source, location);
  if (file?.note.version !== VERSION || file.note.about.key !== key) return undefined;
  const { about, checksum } = file.note;
  const runs = findRuns(file, 0, () => true);
  async function* blocks(): AsyncGenerator<Block> {
    const hash = createHash("sha256");
    for await (const block of readRuns(source, runs, 0)) {
      addBlock(hash, block);
      yield block;
    }
    if (checksumOf(hash, about) !== checksum) throw new Error(`${location} fails its checksum.`);
  }
  if (tail.object.size > SMALL_BYTES) return { about, isSmall: false, blocks };
  const all = await allOf(blocks());
  return { about, isSmall: true, blocks: () => all };
}
