import { setTimeout as sleep } from "node:timers/promises";
import { S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";
import { InputError } from "../errors.ts";
import { type AwsError, awsClient, explainAws, isNamed, isRegionMissing, isRetryable } from "./aws.ts";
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
  signal?: AbortSignal;
}

/** Sends requests to each bucket's own region, counts them, and repeats those whose faults may pass. */
export class S3Session {
  readonly requests: Requests = { reads: 0, writes: 0 };
  readonly #regions = new Map<string, string>();
  readonly #clients = new Map<string | undefined, S3Client>();

  /** Runs `action`, which makes one request, until it succeeds or fails for good. */
  async send<T>(request: Request, action: (client: S3Client, address: Address) => Promise<T>): Promise<T> {
    for (let failures = 1; ; failures++) {
      try {
        return await this.sendOnce(request, action);
      } catch (error) {
        await this.recover(request, error, failures);
      }
    }
  }

  async sendOnce<T>(request: Request, action: (client: S3Client, address: Address) => Promise<T>): Promise<T> {
    const address = addressOf(request.location);
    const region = this.#regions.get(address.Bucket);
    const attempt = (client: S3Client): Promise<T> => {
      // A listing is billed as a write, and a deletion is free.
      if (request.verb !== "delete") this.requests[request.verb === "read" ? "reads" : "writes"]++;
      return action(client, address);
    };
    const client = this.#clientOf(region);
    try {
      return await attempt(client);
    } catch (error) {
      const home = isRegionMissing(error) ? ASKING_REGION : await otherRegion(client, error);
      if (home === undefined) throw error;
      this.#regions.set(address.Bucket, home);
      return region === undefined ? this.sendOnce(request, action) : attempt(this.#clientOf(home));
    }
  }

  /** Waits before the next attempt, or throws if `error` is not worth one. */
  async recover({ location, verb, signal }: Request, error: unknown, failures: number): Promise<void> {
    signal?.throwIfAborted();
    if (!isRetryable(error) || failures >= ATTEMPTS) throw explainS3(error, location, verb);
    await sleep(Math.random() * Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** (failures - 1)), undefined, { signal });
  }

  #clientOf(region: string | undefined): S3Client {
    const client =
      this.#clients.get(region) ??
      awsClient<S3Client, S3ClientConfig>(S3Client, {
        // The SDK's own retries would end with the headers, and not cover a body.
        maxAttempts: 1,
        // A request's signature already holds its body's SHA-256, and a range has no stored checksum.
        requestChecksumCalculation: "WHEN_REQUIRED",
        responseChecksumValidation: "WHEN_REQUIRED",
        // Else each large body gets a new connection and a further round trip.
        expectContinueHeader: false,
        ...(region && { region }),
      });
    this.#clients.set(region, client);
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
