/** Unpacks a long input on a thread of its own, so that the reader's thread only scans. */
import os from "node:os";
import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import { assetPath, DECODER_ASSET } from "../../../assets.ts";
import { fromRecord } from "../../../errors.ts";
import { THREAD_V8_FLAGS } from "../../../util/v8-flags.ts";
import type { Chunks } from "../chunks.ts";
import type { Codec } from "./decode.ts";
import { type Decoding, decode } from "./decode.ts";
import type { FromDecoder, ToDecoder } from "./worker.ts";

/** Less packed data than this is unpacked before a thread would have started. */
const WORTH_THREAD_BYTES: Record<Codec, number> = { zstd: 2 ** 23, xz: 2 ** 20, bzip2: 2 ** 19 };

/** `length` is about how much of the input will be read. */
export function decodeAside(input: Chunks, decoding: Decoding, length: number): Chunks {
  const isWorthwhile = length >= WORTH_THREAD_BYTES[decoding.kind] && os.availableParallelism() > 1;
  return isWorthwhile ? decodeOnThread(input, decoding) : decode(input, decoding);
}

/** The thread ends with the reading, or with the thread that reads. It holds the process only while it is waited for. */
export async function* decodeOnThread(input: Chunks, decoding: Decoding): Chunks {
  setFlagsFromString(THREAD_V8_FLAGS);
  // The parent's flags, such as --input-type or a loader, are not for this bundle.
  const thread = new Worker(assetPath(DECODER_ASSET), { workerData: decoding, execArgv: [] });
  const send = (message: ToDecoder, memory: ArrayBuffer[] = []): void => thread.postMessage(message, memory);
  const arrived: (Exclude<FromDecoder, "more"> | { thrown: unknown })[] = [];
  let wake = (): void => {};
  function arrive(message: (typeof arrived)[number]): void {
    arrived.push(message);
    wake();
  }
  async function feed(): Promise<void> {
    const { done, value } = await input.next();
    if (done) return send({});
    const chunk = new Uint8Array(value);
    send({ chunk }, [chunk.buffer]);
  }
  let feeding = Promise.resolve();
  thread.on("message", (message: FromDecoder) => {
    if (message !== "more") arrive(message);
    else feeding = feeding.then(feed).catch((thrown) => arrive({ thrown }));
  });
  thread.on("error", (thrown) => arrive({ thrown }));
  thread.on("exit", () => arrive({ thrown: new Error(`The thread that unpacks ${decoding.name} stopped.`) }));
  try {
    for (;;) {
      thread.ref();
      while (arrived.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      thread.unref();
      const [message] = arrived.splice(0, 1);
      if ("thrown" in message) throw message.thrown;
      if (message.error) throw fromRecord(message.error);
      if (!message.chunk) return;
      send({ taken: message.chunk.length });
      yield message.chunk;
    }
  } finally {
    thread.removeAllListeners("message");
    await Promise.all([thread.terminate(), feeding]);
  }
}
