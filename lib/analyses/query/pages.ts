/** Listed rows travel from the mappers to the output in pages of JSON, so that nobody holds more than a few. */

import type { Block, SectionWriter } from "../../analysis.ts";
import type { Row } from "../../answer.ts";
import { decodeJson } from "../../util/bytes.ts";

const PAGE_CHARACTERS = 128 * 1024;

/** Writes each page to a section of its own, from 0, so that a merge can ask for them one by one. */
export class PageWriter {
  /** How many have been written. */
  pages = 0;
  readonly #output: SectionWriter;
  #text = "";

  constructor(output: SectionWriter) {
    this.#output = output;
  }

  get isFull(): boolean {
    return this.#text.length >= PAGE_CHARACTERS;
  }

  /** Takes a row as JSON. */
  add(row: string): void {
    this.#text += this.#text === "" ? row : `,${row}`;
  }

  async turn(): Promise<void> {
    if (this.#text === "") return;
    const page = Buffer.from(`[${this.#text}]`);
    this.#text = "";
    await this.#output.write(this.pages++, page);
  }

  /** Calls `fill` and turns the page until `length` items are in. `fill` stops at a full page and says where. */
  async addAll(length: number, fill: (from: number) => number): Promise<void> {
    for (let next = 0; next < length; ) {
      next = fill(next);
      if (this.isFull) await this.turn();
    }
  }
}

export async function* readPages(blocks: AsyncIterable<Block>): AsyncGenerator<Row[]> {
  for await (const { bytes } of blocks) yield decodeJson<Row[]>(bytes);
}
