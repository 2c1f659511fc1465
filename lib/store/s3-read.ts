import { Readable } from "node:stream";
import { GetObjectCommand } from "@aws-sdk/client-s3";
import { TransientError } from "../errors.ts";
import { clamp } from "../util/numbers.ts";
import { isNamed, statusOf } from "./aws.ts";
import type { S3Session } from "./s3-session.ts";
import { type ByteStream, changedError, type StoredObject } from "./store.ts";

/** A tenth of a second of a function's bandwidth: enough to keep the connection busy while a block is scanned. */
const READ_AHEAD_BYTES = 8 * 2 ** 20;
/** Fetched beyond `likelyEnd`, so that the row that straddles it rarely needs a request of its own. */
const MARGIN_BYTES = { least: 16 * 1024, most: 512 * 1024 };

interface Span {
  object: StoredObject;
  start: number;
  end: number;
  signal?: AbortSignal;
}

/** The bytes of a span as they arrive. A body that breaks or stalls is taken up where it stopped. */
async function* fetchSpan(session: S3Session, { object, start, end, signal }: Span): AsyncGenerator<Uint8Array> {
  const request = { location: object.location, verb: "read", signal } as const;
  let position = start;
  let failures = 0;
  while (position < end) {
    try {
      const range = { Range: `bytes=${position}-${end - 1}`, IfMatch: object.version };
      const { Body, ContentLength } = await session.sendOnce(request, (client, address) =>
        client.send(new GetObjectCommand({ ...address, ...range }), { abortSignal: signal }),
      );
      const body = Body as Readable;
      if (ContentLength !== undefined && ContentLength !== end - position) {
        body.destroy();
        throw new Error(`${object.location} came as ${ContentLength} bytes; expected ${end - position}.`);
      }
      for await (const chunk of body) {
        position += chunk.length;
        failures = 0;
        yield chunk;
      }
      if (position < end) throw new TransientError("The response ended early.");
    } catch (error) {
      const changed = statusOf(error) === 412 || isNamed(error, "NoSuchKey", "InvalidRange");
      if (changed) throw changedError(object.location);
      await session.recover(request, error, ++failures);
    }
  }
}

export async function readSpan(session: S3Session, { object, start, end }: Span): Promise<Uint8Array> {
  const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(end, object.size) - start));
  let filled = 0;
  for await (const chunk of fetchSpan(session, { object, start, end: start + bytes.length })) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  return bytes;
}

/** One request reaches a little past `likelyEnd`. Any further one waits until it is needed, and asks for more. */
export function openStream(session: S3Session, { object, start, end: likelyEnd }: Span): ByteStream {
  const closing = new AbortController();
  async function* chunksOf(): AsyncGenerator<Uint8Array, undefined> {
    let margin = clamp(Math.ceil((likelyEnd - start) / 16), MARGIN_BYTES.least, MARGIN_BYTES.most);
    for (let from = start; from < object.size; margin *= 4) {
      const end = Math.min(object.size, Math.max(from, likelyEnd) + margin);
      const arriving = fetchSpan(session, { object, start: from, end, signal: closing.signal });
      yield* Readable.from(arriving, { objectMode: false, highWaterMark: READ_AHEAD_BYTES });
      from = end;
    }
  }

  const chunks = chunksOf();
  let unread: Uint8Array = new Uint8Array();
  let next: Promise<IteratorResult<Uint8Array, undefined>> | undefined;
  return {
    async read(into) {
      if (unread.length === 0) {
        // A rejection stays in `next`, so that a read after a failure fails too and is not taken for the end.
        next ??= chunks.next();
        unread = (await next).value ?? unread;
        next = undefined;
      }
      const length = Math.min(into.length, unread.length);
      into.set(unread.subarray(0, length));
      unread = unread.subarray(length);
      return length;
    },
    async close() {
      closing.abort();
      await chunks.return(undefined);
    },
  };
}
