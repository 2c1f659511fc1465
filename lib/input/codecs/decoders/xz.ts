/** xz, by XZ Embedded as `xz-decompress` compiles it. */
import { InputError } from "../../../errors.ts";
import { exportsOf, type WasmMemory } from "../../../util/wasm.ts";
import { type Chunks, type Feed, nextChunkSize } from "../chunks.ts";
import { cutShortError, damagedError } from "../faults.ts";

interface Library {
  memory: WasmMemory;
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

/** The words with which a context begins. */
const WORD = { bufferLength: 0, input: 1, taken: 2, output: 4, filled: 5 };

/** Of `enum xz_ret`. */
const STATUS = { ok: 0, streamEnd: 1, uncheckable: 2, noMemory: 3, dictionary: 4, notXz: 5, options: 6 };

export async function* decodeXz(feed: Feed, name: string): Chunks {
  const xz = exportsOf<Library>("xz.wasm");
  let given = 0;
  let parts: Uint8Array[] = [];
  let length = 0;
  while (await feed.skipZeros()) {
    const context = xz.create_context();
    const words = (): Uint32Array => new Uint32Array(xz.memory.buffer, context, 6);
    for (let status = STATUS.ok; status !== STATUS.streamEnd; ) {
      await feed.has(1);
      const part = feed.bytes.subarray(0, words()[WORD.bufferLength]);
      new Uint8Array(xz.memory.buffer).set(part, words()[WORD.input]);
      xz.supply_input(context, part.length);
      words()[WORD.filled] = 0;
      status = xz.get_next_output(context);
      const filled = words()[WORD.filled];
      if (status !== STATUS.streamEnd && part.length === 0 && filled === 0) throw cutShortError(name, "xz");
      if (status > STATUS.streamEnd && status !== STATUS.uncheckable) throw errorOf(status, name);
      feed.drop(words()[WORD.taken]);
      parts.push(new Uint8Array(xz.memory.buffer, words()[WORD.output], filled).slice());
      length += filled;
      if (length < nextChunkSize(given)) continue;
      yield Buffer.concat(parts);
      given += length;
      parts = [];
      length = 0;
    }
    xz.destroy_context(context);
  }
  if (length > 0) yield Buffer.concat(parts);
}

function errorOf(status: number, name: string): InputError {
  const remedy = "Unpack it first with xz -d.";
  if (status === STATUS.dictionary || status === STATUS.noMemory) {
    return new InputError(`${name} was compressed with a larger dictionary than that of xz -9.`, remedy);
  }
  if (status === STATUS.options) {
    return new InputError(`${name} was compressed with an xz filter or check that gistar does not read.`, remedy);
  }
  return damagedError(name, "xz", status === STATUS.notXz ? "other data follows it" : "a block is corrupt");
}
