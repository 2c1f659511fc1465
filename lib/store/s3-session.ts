import { setTimeout as sleep } from "node:timers/promises";
import type { S3Client } from "@aws-sdk/client-s3";
import { InputError } from "../errors.ts";
import { type AwsError, explainAws, isNamed, isRegionMissing, isRetryable, isSignedOut, statusOf } from "./aws.ts";
import { type ClientKind, isSigningOff, SLICE_BYTES, s3Client } from "./s3-client.ts";
import type { Requests } from "./store.ts";

/** About six seconds of waiting in all. A longer outage is left to the workflow's own retries. */
const ATTEMPTS = 8;
const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 5_000;
/** Any region tells where a bucket is. */
const ASKING_REGION = "us-east-1";

interface Address {
  Bucket: string;
  Key: string;
}

/** A location is not a URL: nothing in its key is escaped, and `.`, `..` and `//` mean themselves. */
export function addressOf(location: string): Address {
  const [, Bucket, Key = ""] = /^s3:\/\/([\w.-]+)(?:\/(.*))?$/s.exec(location) ?? [];
  if (!Bucket) throw new InputError(`${location} names no bucket.`, "Write it as s3://bucket/key.");
  return { Bucket, Key };
}

interface Request {
  location: string;
  verb: "read" | "list" | "write" | "delete";
  /** Of its body. */
  bytes?: number;
  signal?: AbortSignal;
}

type Action<T> = (client: S3Client, address: Address) => Promise<T>;

/** Sends requests to each bucket's own region, counts them, and repeats those whose faults may pass. */
export class S3Session {
  readonly requests: Requests = { reads: 0, writes: 0 };
  readonly #regions = new Map<string, string>();
  readonly #clients = new Map<string, S3Client>();
  /** The buckets that have been read with no credentials. */
  readonly #public = new Set<string>();

  /** Runs `action`, which makes one request, until it succeeds or fails for good. */
  async send<T>(request: Request, action: Action<T>): Promise<T> {
    for (let failures = 1; ; failures++) {
      try {
        return await this.sendOnce(request, action);
      } catch (error) {
        await this.recover(request, error, failures);
      }
    }
  }

  /** With no credentials at hand a read goes unsigned, which a public bucket allows. */
  async sendOnce<T>(request: Request, action: Action<T>): Promise<T> {
    const { Bucket } = addressOf(request.location);
    const isRead = request.verb === "read" || request.verb === "list";
    if (isRead && (this.#public.has(Bucket) || isSigningOff())) return this.#sendToRegion(request, action, true);
    try {
      return await this.#sendToRegion(request, action, false);
    } catch (error) {
      if (!isRead || !isSignedOut(error)) throw error;
      const answer = await this.#sendToRegion(request, action, true).catch((refusal) => {
        throw statusOf(refusal) === 403 ? error : refusal;
      });
      this.#public.add(Bucket);
      return answer;
    }
  }

  async #sendToRegion<T>(request: Request, action: Action<T>, isUnsigned: boolean): Promise<T> {
    const kind = { isUnsigned, sendsMuch: (request.bytes ?? 0) > SLICE_BYTES };
    const address = addressOf(request.location);
    const region = this.#regions.get(address.Bucket);
    const attempt = (client: S3Client): Promise<T> => {
      // A listing is billed as a write, and a deletion is free.
      if (request.verb !== "delete") this.requests[request.verb === "read" ? "reads" : "writes"]++;
      return action(client, address);
    };
    const client = this.clientOf({ ...kind, region });
    try {
      return await attempt(client);
    } catch (error) {
      const home = isRegionMissing(error) ? ASKING_REGION : await otherRegion(client, error);
      if (home === undefined) throw error;
      this.#regions.set(address.Bucket, home);
      return region === undefined
        ? this.#sendToRegion(request, action, isUnsigned)
        : attempt(this.clientOf({ ...kind, region: home }));
    }
  }

  /** Waits before the next attempt, or throws if `error` is not worth one. */
  async recover({ location, verb, signal }: Request, error: unknown, failures: number): Promise<void> {
    signal?.throwIfAborted();
    if (!isRetryable(error) || failures >= ATTEMPTS) throw explainS3(error, location, verb);
    await sleep(Math.random() * Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** (failures - 1)), undefined, { signal });
  }

  clientOf(kind: ClientKind): S3Client {
    const name = `${kind.region} ${kind.isUnsigned} ${kind.sendsMuch}`;
    const client = this.#clients.get(name) ?? s3Client(kind);
    this.#clients.set(name, client);
    return client;
  }
}

async function otherRegion(client: S3Client, error: unknown): Promise<string | undefined> {
  const home = (error as AwsError).$response?.headers?.["x-amz-bucket-region"];
  return home && home !== (await client.config.region()) ? home : undefined;
}

function explainS3(error: unknown, location: string, verb: string): unknown {
  if (isNamed(error, "NoSuchBucket", "InvalidBucketName")) {
    return new InputError(
      `There is no bucket named ${addressOf(location).Bucket}.`,
      "Check its spelling; aws s3 ls lists yours.",
    );
  }
  if (isNamed(error, "InvalidObjectState")) {
    return new InputError(`${location} is archived.`, "Bring it back with aws s3api restore-object, then run again.");
  }
  if (isNamed(error, "KeyTooLongError")) {
    return new InputError(`${location} is longer than the 1,024 bytes of an S3 key.`, "Choose a shorter name.");
  }
  return explainAws(error, `${verb} ${location}`);
}
