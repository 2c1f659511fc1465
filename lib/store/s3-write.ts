import { once } from "node:events";
import path from "node:path";
import { PassThrough } from "node:stream";
import {
  AbortMultipartUploadCommand,
  PutObjectCommand,
  type S3Client,
  type UploadPartCommand,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import { TransientError } from "../errors.ts";
import { isNamed, statusOf } from "./aws.ts";
import { addressOf, type S3Session } from "./s3-session.ts";
import type { Creating, Sink } from "./store.ts";

const PART_BYTES = 8 * 2 ** 20;
/** S3 takes no more. */
const MOST_PARTS = 10_000;

const CONTENT_TYPES: Record<string, string | undefined> = {
  ".csv": "text/csv; charset=utf-8",
  ".geojson": "application/geo+json",
  ".html": "text/html; charset=utf-8",
  ".json": "application/json",
};

interface Put {
  location: string;
  body: Uint8Array;
  /** That there is no such object yet, or that it has this ETag. */
  condition?: { IfNoneMatch: "*" } | { IfMatch: string };
  signal?: AbortSignal;
}

function contentTypeOf(location: string): { ContentType?: string } {
  return { ContentType: CONTENT_TYPES[path.posix.extname(location)] };
}

/** False if the condition does not hold. */
export async function putObject(session: S3Session, { location, body, condition, signal }: Put): Promise<boolean> {
  const object = { Body: body, ...contentTypeOf(location), ...condition };
  try {
    await session.send({ location, verb: "write", bytes: body.length, signal }, (client, address) =>
      client.send(new PutObjectCommand({ ...address, ...object }), { abortSignal: signal }),
    );
    return true;
  } catch (error) {
    if (condition && (statusOf(error) === 412 || isNamed(error, "NoSuchKey"))) return false;
    throw error;
  }
}

/** One PUT for an object that fits in a part. A larger one goes through the SDK's uploader as it is written. */
export class S3Sink implements Sink {
  readonly #session: S3Session;
  readonly #location: string;
  readonly #condition: Put["condition"];
  readonly #partBytes: number;
  readonly #stopping = new AbortController();
  #chunks: Uint8Array[] = [];
  #bytes = 0;
  #upload: { body: PassThrough; done: Promise<unknown> } | undefined;

  constructor(session: S3Session, location: string, { once, size = 0 }: Creating) {
    this.#session = session;
    this.#location = location;
    this.#condition = once ? { IfNoneMatch: "*" } : undefined;
    this.#partBytes = Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS));
  }

  async write(bytes: Uint8Array): Promise<void> {
    const { signal } = this.#stopping;
    signal.throwIfAborted();
    this.#chunks.push(new Uint8Array(bytes));
    this.#bytes += bytes.length;
    if (this.#bytes <= this.#partBytes) return;
    this.#upload ??= this.#startUpload();
    const { body } = this.#upload;
    for (const chunk of this.#chunks.splice(0)) body.write(chunk);
    if (body.writableNeedDrain)
      await once(body, "drain", { signal }).catch((error) => Promise.reject(signal.reason ?? error));
  }

  async commit(): Promise<void> {
    const [location, { signal }] = [this.#location, this.#stopping];
    try {
      this.#upload?.body.end();
      await (this.#upload?.done ??
        putObject(this.#session, { location, body: Buffer.concat(this.#chunks), condition: this.#condition, signal }));
    } catch (error) {
      if (!(this.#condition && statusOf(error) === 412)) throw signal.reason ?? error;
    } finally {
      await this.discard();
    }
  }

  /** May be called while a write is waiting, which then fails. */
  async discard(): Promise<void> {
    this.#stop();
    this.#chunks = [];
    await this.#upload?.done.catch(() => {});
  }

  #stop(reason?: unknown): void {
    this.#stopping.abort(reason);
    this.#upload?.body.destroy();
  }

  #startUpload(): { body: PassThrough; done: Promise<unknown> } {
    const body = new PassThrough();
    // The session finds the bucket's region, and repeats a part that broke.
    const plain = this.#session.clientOf({ isUnsigned: false, sendsMuch: false });
    const client: S3Client = Object.create(plain, { send: { value: this.#send.bind(this) } });
    const params = { ...addressOf(this.#location), ...contentTypeOf(this.#location), ...this.#condition, Body: body };
    const done = new Upload({ client, params, partSize: this.#partBytes }).done();
    done.catch((error) => this.#stop(error));
    return { body, done };
  }

  async #send(command: UploadPartCommand): Promise<unknown> {
    const [location, { signal }] = [this.#location, this.#stopping];
    if (command instanceof AbortMultipartUploadCommand) {
      // The parts stay unseen either way, and the error that led here is the one to report.
      return this.#session.sendOnce({ location, verb: "delete" }, (client) => client.send(command)).catch(() => {});
    }
    try {
      // S3 may also take minutes to join the parts.
      return await this.#session.send({ location, verb: "write", bytes: this.#partBytes, signal }, (client) =>
        client.send(command, { abortSignal: signal }),
      );
    } catch (error) {
      // After a 409, S3 forgets a multipart upload, and only writing the object afresh can help.
      const dropped = new TransientError(`S3 dropped the upload of ${location}. Try again.`, { cause: error });
      // The uploader would go on with the other parts.
      this.#stop(isNamed(error, "NoSuchUpload") ? dropped : error);
      throw error;
    }
  }
}
