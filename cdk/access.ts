/** What each function may do in S3. A test checks these against the calls of real runs, in both directions. */
import * as iam from "aws-cdk-lib/aws-iam";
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

const ACCESS: Record<FunctionName, Access> = {
  submit: { read: [PREFIX.input, PREFIX.staged], write: [PREFIX.jobs], list: true },
  plan: { read: "inputs", write: [PREFIX.jobs], list: true },
  map: { read: "inputs", write: [PREFIX.jobs], list: true },
  reduce: { read: [PREFIX.jobs], write: [PREFIX.jobs] },
  score: { read: [PREFIX.jobs], write: [PREFIX.jobs] },
  gather: { read: [PREFIX.jobs], write: [PREFIX.jobs], list: true },
  publish: { read: [PREFIX.jobs], write: [PREFIX.results] },
  fail: { read: [PREFIX.jobs], write: [PREFIX.jobs, PREFIX.results], remove: PREFIX.results, list: true },
};

/** These write only a few lines of JSON, never an object in parts. */
const SMALL_WRITERS: FunctionName[] = ["submit", "fail"];

export interface Buckets {
  bucket: IBucket;
  readableBuckets: readonly IBucket[];
}

export function grantAccess(role: iam.Role, name: FunctionName, { bucket, readableBuckets }: Buckets): void {
  const { read, write, remove, list } = ACCESS[name];
  const sources = read === "inputs" ? [bucket, ...readableBuckets] : [bucket];
  const below = (prefix: string): string => bucket.arnForObjects(`${prefix}*`);
  function allow(actions: string[], resources: string[]): void {
    role.addToPolicy(new iam.PolicyStatement({ actions, resources }));
  }

  allow(["s3:GetObject"], read === "inputs" ? sources.map((each) => each.arnForObjects("*")) : read.map(below));
  allow(["s3:PutObject", ...(SMALL_WRITERS.includes(name) ? [] : ["s3:AbortMultipartUpload"])], write.map(below));
  if (remove) allow(["s3:DeleteObject"], [below(remove)]);
  if (list) {
    const arns = sources.map(({ bucketArn }) => bucketArn);
    allow(["s3:ListBucket"], arns);
  }
  for (const { encryptionKey } of sources) encryptionKey?.grantDecrypt(role);
  bucket.encryptionKey?.grant(role, "kms:GenerateDataKey");
}
