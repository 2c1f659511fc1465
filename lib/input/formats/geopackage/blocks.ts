/** As much of an SQLite file as its queries have touched, which of a large GeoPackage is a few megabytes. */
import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { Store, StoredObject } from "../../../store/store.ts";

/** A multiple of every size of page, so that no read spans two. */
const BLOCK_BYTES = 2 ** 20;
/** Where the header has the two versions that are 2 with a write-ahead log, which SQLite would then look for. */
const VERSIONS_AT = 18;

/**
 * sql.js takes this for the file's bytes, of which it uses `length`, `slice` and `subarray` alone. It cannot wait for a
 * read, so a block that is not here yet is given as zeros. Whatever came of those must be thrown away.
 */
export class Blocks {
  readonly length: number;
  readonly #name: string;
  readonly #file: { store: Store; object: StoredObject };
  readonly #held = new Map<number, Uint8Array>();
  readonly #missed = new Set<number>();

  constructor(name: string, file: { store: Store; object: StoredObject }) {
    this.length = file.object.size;
    this.#name = name;
    this.#file = file;
  }

  slice(): this {
    return this;
  }

  subarray(start: number, end: number): Uint8Array {
    const from = start - (start % BLOCK_BYTES);
    const block = this.#held.get(from);
    if (block) return block.subarray(start - from, end - from);
    this.#missed.add(from);
    return new Uint8Array(end - start);
  }

  get hasMissed(): boolean {
    return this.#missed.size > 0;
  }

  async fetchMissed(): Promise<void> {
    const missed = [...this.#missed];
    this.#missed.clear();
    for (const from of missed) {
      if (this.#held.size * BLOCK_BYTES >= LIMITS.heldBytes) throw this.#tooLarge();
      const block = await this.#file.store.read(this.#file.object, from, from + BLOCK_BYTES);
      this.#held.set(from, from === 0 ? new Uint8Array(block).fill(1, VERSIONS_AT, VERSIONS_AT + 2) : block);
    }
  }

  #tooLarge(): InputError {
    return new InputError(
      `${this.#name} has a table of more than ${LIMITS.heldBytes / 2 ** 20} MiB that must be held in memory, since it has defaults, formulas, UTF-16 or no row ids.`,
      "Export it as Parquet or CSV, which have no limit, or as several smaller files.",
    );
  }
}
