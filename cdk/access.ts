/** What each function may do in S3. A test checks these against the calls of real runs, in both directions. */
import * as iam from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { PREFIX } from "../lib/cloud/layout.ts";
import type { FunctionName } from "../lib/cloud/sizing.ts";

interface Access {
  /** Prefixes of the stack's bucket. "inputs" is all of it and of the further readable buckets. */
  read: string[] | "inputs";
  write: string[];
  remove?: string;
  /** Without s3:ListBucket, S3 answers 403 for a missing object, which then cannot be told from a refusal. */
  list?: true;
}

const LATEST = `${PREFIX.results}*/latest.json`;

const ACCESS: Record<FunctionName, Access> = {
  submit: { read: [PREFIX.input, PREFIX.staged, PREFIX.locks], write: [PREFIX.jobs], list: true },
  plan: { read: "inputs", write: [PREFIX.jobs, PREFIX.counts], list: true },
  map: { read: "inputs", write: [PREFIX.jobs], list: true },
  reduce: { read: [PREFIX.jobs], write: [PREFIX.jobs] },
  score: { read: [PREFIX.jobs], write: [PREFIX.jobs] },
  gather: { read: "inputs", write: [PREFIX.jobs, PREFIX.counts], list: true },
  publish: { read: [PREFIX.jobs], write: [PREFIX.results] },
  announce: { read: [PREFIX.input, PREFIX.jobs, LATEST], write: [PREFIX.jobs, LATEST], list: true },
  fail: { read: [PREFIX.jobs], write: [PREFIX.jobs, PREFIX.results], remove: PREFIX.results, list: true },
};

/** These write only a few lines of JSON, never an object in parts. */
const SMALL_WRITERS: FunctionName[] = ["submit", "announce", "fail"];

export interface Buckets {
  bucket: IBucket;
  /** The bucket's own key. */
  key?: IKey;
  readableBuckets: readonly IBucket[];
  readableKeys: readonly IKey[];
}

/** A prefix stands for everything below it. */
export function objectsIn(bucket: IBucket, keys: string[]): string[] {
  return keys.map((key) => bucket.arnForObjects(key.endsWith("/") ? `${key}*` : key));
}

export function grantAccess(role: iam.Role, name: FunctionName, { bucket, key, ...readable }: Buckets): void {
  const { read, write, remove, list } = ACCESS[name];
  const [buckets, keys] = read === "inputs" ? [readable.readableBuckets, readable.readableKeys] : [[], []];
  const sources = [bucket, ...buckets];
  function allow(actions: string[], resources: string[]): void {
    role.addToPolicy(new iam.PolicyStatement({ actions, resources }));
  }

  allow(["s3:GetObject"], read === "inputs" ? sources.map((each) => each.arnForObjects("*")) : objectsIn(bucket, read));
  allow(
    ["s3:PutObject", ...(SMALL_WRITERS.includes(name) ? [] : ["s3:AbortMultipartUpload"])],
    objectsIn(bucket, write),
  );
  if (remove) allow(["s3:DeleteObject"], objectsIn(bucket, [remove]));
  if (list) {
    const arns = sources.map(({ bucketArn }) => bucketArn);
    allow(["s3:ListBucket"], arns);
  }
  for (const each of [key, ...buckets.map(({ encryptionKey }) => encryptionKey), ...keys]) each?.grantDecrypt(role);
  key?.grant(role, "kms:GenerateDataKey");
}
