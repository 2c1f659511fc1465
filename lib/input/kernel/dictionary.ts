import type { Dictionary } from "../columns.ts";
import { decode } from "../formats/text/decode.ts";
import type { TextLayout } from "../table.ts";
import type { Instance } from "./instance.ts";
import { CODE_SPANS, ENOUGH_CODES, SLOT, WINDOW_BYTES } from "./layout.ts";

const QUOTED = /^[ \t]*"(.*)"[ \t]*$/s;

/** The texts that the kernel's codes stand for. All columns of a scan share it. */
export class TextDictionary {
  texts: Dictionary = [null];
  readonly #instance: Instance;
  readonly encoding: TextLayout["encoding"];

  constructor(instance: Instance, encoding: TextLayout["encoding"]) {
    this.#instance = instance;
    this.encoding = encoding;
    instance.passes.clearDictionary();
  }

  /** Before each window, so that a column of distinct values takes no more memory than another. */
  makeRoom(): void {
    const { passes } = this.#instance;
    if (this.texts.length <= ENOUGH_CODES && passes.dictionaryBytes() <= WINDOW_BYTES) return;
    passes.clearDictionary();
    this.texts = [null];
  }

  read(spans: number, values: number): void {
    const { passes, memory } = this.#instance;
    const end = passes.readTexts(spans, values, this.texts.length);
    for (let span = CODE_SPANS + SLOT * this.texts.length; this.texts.length < end; span += SLOT) {
      const field = decode(memory, memory.readInt32LE(span), memory.readInt32LE(span + 4), this.encoding);
      this.add((QUOTED.exec(field)?.[1].replaceAll('""', '"') ?? field).trim());
    }
  }

  /** Returns the text's code. An empty text is null. */
  add(text: string): number {
    return this.texts.push(text || null) - 1;
  }
}
