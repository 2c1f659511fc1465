/** The program of a thread that unpacks one input. It stays a little ahead of its reader, and no more. */
import { parentPort, workerData } from "node:worker_threads";
import { type ErrorRecord, toRecord } from "../../../errors.ts";
import type { Chunks } from "../chunks.ts";
import { decode } from "./decode.ts";

/** A chunk of input, how much output the reader has taken, or with neither the input's end. */
export interface ToDecoder {
  chunk?: Uint8Array;
  taken?: number;
}

/** A call for input, or a chunk of output, or an error, or with neither the output's end. */
export type FromDecoder = "more" | { chunk?: Uint8Array; error?: ErrorRecord };

const AHEAD_BYTES = 2 ** 23;

const inputs: (Uint8Array | undefined)[] = [];
let untaken = 0;
let wake = (): void => {};

parentPort?.on("message", ({ chunk, taken }: ToDecoder) => {
  if (taken === undefined) inputs.push(chunk);
  else untaken -= taken;
  wake();
});

async function until(holds: () => boolean): Promise<void> {
  while (!holds()) await new Promise<void>((resolve) => (wake = resolve));
}

function send(message: FromDecoder, memory: ArrayBuffer[] = []): void {
  parentPort?.postMessage(message, memory);
}

/** The next chunk is fetched while this one is unpacked. */
async function* input(): Chunks {
  send("more");
  for (;;) {
    await until(() => inputs.length > 0);
    const chunk = inputs.shift();
    if (!chunk) return;
    send("more");
    yield chunk;
  }
}

async function unpack(): Promise<void> {
  for await (const output of decode(input(), workerData)) {
    // A short chunk may share its memory with others.
    const chunk = output.length === output.buffer.byteLength ? output : new Uint8Array(output);
    untaken += chunk.length;
    send({ chunk }, [chunk.buffer as ArrayBuffer]);
    await until(() => untaken < AHEAD_BYTES);
  }
}

unpack().then(
  () => send({}),
  (error) => send({ error: toRecord(error) }),
);
