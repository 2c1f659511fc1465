import path from "node:path";
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  PutObjectCommand,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import { TransientError } from "../errors.ts";
import { isNamed, statusOf } from "./aws.ts";
import type { S3Session } from "./s3-session.ts";
import type { Sink } from "./store.ts";

const FIRST_PART_BYTES = 8 * 2 ** 20;
/** S3 takes 10,000 parts, and the size is not known beforehand. Doubling this often passes 5 TB in time. */
const PARTS_OF_A_SIZE = 1_000;
const PARTS_AT_ONCE = 4;

const CONTENT_TYPES: Record<string, string | undefined> = {
  ".csv": "text/csv; charset=utf-8",
  ".geojson": "application/geo+json",
  ".html": "text/html; charset=utf-8",
  ".json": "application/json",
};

/** One PUT for an object that fits in a part; else a multipart upload, a few parts at a time. */
export class S3Sink implements Sink {
  readonly #session: S3Session;
  readonly #request: { location: string; verb: "write"; signal: AbortSignal };
  readonly #once: boolean;
  readonly #discarding = new AbortController();
  readonly #parts: Promise<CompletedPart>[] = [];
  #chunks: Uint8Array[] = [];
  #buffered = 0;
  #uploadId: string | undefined;
  #cleanup: Promise<void> | undefined;

  constructor(session: S3Session, location: string, once: boolean) {
    this.#session = session;
    this.#request = { location, verb: "write", signal: this.#discarding.signal };
    this.#once = once;
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let rest = bytes; rest.length > 0; ) {
      const room = FIRST_PART_BYTES * 2 ** Math.floor(this.#parts.length / PARTS_OF_A_SIZE) - this.#buffered;
      if (room === 0) {
        await this.#sendPart();
      } else {
        const chunk = new Uint8Array(rest.subarray(0, room));
        this.#chunks.push(chunk);
        this.#buffered += chunk.length;
        rest = rest.subarray(chunk.length);
      }
    }
  }

  async commit(): Promise<void> {
    try {
      await (this.#uploadId === undefined ? this.#put() : this.#complete());
    } catch (error) {
      if (!(this.#once && statusOf(error) === 412)) throw this.#explained(error);
    } finally {
      await this.discard();
    }
  }

  /** May be called while a write is waiting, which then fails. */
  async discard(): Promise<void> {
    this.#discarding.abort();
    this.#chunks = [];
    const UploadId = this.#uploadId;
    this.#uploadId = undefined;
    if (UploadId !== undefined) this.#cleanup = this.#abort(UploadId);
    await this.#cleanup;
  }

  async #abort(UploadId: string): Promise<void> {
    await Promise.allSettled(this.#parts);
    await this.#session
      .sendOnce({ location: this.#request.location, verb: "delete" }, (client, address) =>
        client.send(new AbortMultipartUploadCommand({ ...address, UploadId })),
      )
      .catch(() => {}); // The parts stay unseen either way, and the error that led here is the one to report.
  }

  async #put(): Promise<void> {
    const object = { Body: this.#takeBuffered(), ...this.#contentType(), ...this.#condition() };
    await this.#session.send(this.#request, (client, address) =>
      client.send(new PutObjectCommand({ ...address, ...object }), { abortSignal: this.#request.signal }),
    );
  }

  async #sendPart(): Promise<void> {
    this.#uploadId ??= await this.#session.send(this.#request, async (client, address) => {
      return (await client.send(new CreateMultipartUploadCommand({ ...address, ...this.#contentType() }))).UploadId;
    });
    await this.#parts.at(-PARTS_AT_ONCE);
    this.#request.signal.throwIfAborted();
    const PartNumber = this.#parts.length + 1;
    const part = { UploadId: this.#uploadId, PartNumber, Body: this.#takeBuffered() };
    const sent = this.#session.send(this.#request, async (client, address) => {
      const command = new UploadPartCommand({ ...address, ...part });
      return { PartNumber, ETag: (await client.send(command, { abortSignal: this.#request.signal })).ETag };
    });
    sent.catch(() => {}); // It is awaited by a later part or by the commit.
    this.#parts.push(sent);
  }

  async #complete(): Promise<void> {
    await this.#sendPart();
    const upload = { UploadId: this.#uploadId, MultipartUpload: { Parts: await Promise.all(this.#parts) } };
    await this.#session.send(this.#request, (client, address) =>
      client.send(new CompleteMultipartUploadCommand({ ...address, ...upload, ...this.#condition() })),
    );
    this.#uploadId = undefined;
  }

  #takeBuffered(): Buffer {
    const bytes = Buffer.concat(this.#chunks);
    this.#chunks = [];
    this.#buffered = 0;
    return bytes;
  }

  #contentType(): { ContentType?: string } {
    return { ContentType: CONTENT_TYPES[path.posix.extname(this.#request.location)] };
  }

  #condition(): { IfNoneMatch?: string } {
    return this.#once ? { IfNoneMatch: "*" } : {};
  }

  /** After a 409, S3 forgets a multipart upload, and only writing the object afresh can help. */
  #explained(error: unknown): unknown {
    if (!isNamed(error, "NoSuchUpload")) return error;
    return new TransientError(`S3 dropped the upload of ${this.#request.location}. Try again.`, { cause: error });
  }
}
