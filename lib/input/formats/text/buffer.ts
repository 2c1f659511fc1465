import type { ByteStream } from "../../../store/store.ts";
import { CR, LF } from "../../../util/ascii.ts";
import { fill } from "../../codecs/open.ts";
import { TEXT_END } from "../../kernel/instance.ts";
import { TEXT, WINDOW_BYTES } from "../../kernel/layout.ts";
import type { Excerpt } from "./rows.ts";

/** Read beyond a piece's end, for the row that straddles it. */
const MARGIN_BYTES = 2 ** 12;

/** The part of a text that lies in the kernel's memory. An index of `bytes` is an address there. */
export class TextBuffer implements Excerpt {
  readonly name: string;
  final = false;
  /** Where the next row starts. */
  at = TEXT;
  end = TEXT;
  /** What to add to an address to get its offset in the text. */
  shift: number;
  /** A line break before this address is known to be whole. */
  wholeEnd = TEXT;
  readonly #memory: Buffer;

  constructor(name: string, memory: Buffer, start: number) {
    this.name = name;
    this.shift = start - TEXT;
    this.#memory = memory;
  }

  get bytes(): Uint8Array {
    return this.#memory.subarray(0, this.end);
  }

  /** Drops the text before `at` and reads on, though not far beyond the offset `likelyEnd`. */
  async refill(stream: ByteStream, likelyEnd: number): Promise<void> {
    const memory = this.#memory;
    const kept = this.end - this.at;
    memory.copyWithin(TEXT, this.at, this.end);
    this.shift += this.at - TEXT;
    this.at = TEXT;

    const from = TEXT + kept;
    const useful = Math.max(0, likelyEnd - this.shift - from) + MARGIN_BYTES;
    // Doubling what is kept bounds how often a long row is looked through.
    const wanted = Math.min(TEXT_END - from, Math.max(kept, Math.min(useful, WINDOW_BYTES - kept)));
    const end = from + (await fill(stream, new Uint8Array(memory.buffer, from, wanted)));
    this.end = end;
    this.final = end < from + wanted;

    // The kernel needs a break after the text's last row. Until that has been read, a last CR may be half of a CRLF.
    memory[end] = LF;
    this.wholeEnd = this.final ? end + 1 : end - (memory[end - 1] === CR ? 1 : 0);
  }
}
