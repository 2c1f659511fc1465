import { Annotations, Duration, RemovalPolicy, Validations } from "aws-cdk-lib";
import type { IKey } from "aws-cdk-lib/aws-kms";
import * as s3 from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { PREFIX } from "../lib/cloud/layout.ts";

/** `--cloud` trusts a staged input for a day, and its run must still find it after any wait. */
const WORK_KEPT = Duration.days(3);
/** Counts that are in use are written anew every 10 days, so those of a folder that grows once a quarter last. */
const COUNTS_KEPT = Duration.days(110);
/** S3 counts from an upload's start, and 100 GB take two days at 5 Mbit/s. */
const UNFINISHED_UPLOADS_KEPT = Duration.days(7);

export function createBucket(scope: Construct, key?: IKey): s3.IBucket {
  const bucket = new s3.Bucket(scope, "Bucket", {
    blockPublicAccess: s3.BlockPublicAccess.BLOCK_ALL,
    // Without a bucket key, every file of the shuffle would be a call to KMS.
    ...(key ? { encryptionKey: key, bucketKeyEnabled: true } : { encryption: s3.BucketEncryption.S3_MANAGED }),
    enforceSSL: true,
    removalPolicy: RemovalPolicy.RETAIN,
    lifecycleRules: [
      { prefix: PREFIX.work, expiration: WORK_KEPT },
      { abortIncompleteMultipartUploadAfter: UNFINISHED_UPLOADS_KEPT },
      { prefix: PREFIX.counts, expiration: COUNTS_KEPT },
    ],
  });
  // Else the bucket would outlive the policy that keeps it to TLS.
  bucket.policy?.applyRemovalPolicy(RemovalPolicy.RETAIN);
  // The prop eventBridgeEnabled would add a custom resource, with a function and a role of its own.
  const resource = bucket.node.defaultChild as s3.CfnBucket;
  resource.notificationConfiguration = { eventBridgeConfiguration: { eventBridgeEnabled: true } };
  Validations.of(bucket).acknowledge({
    id: "AwsSolutions-S1",
    reason: "Access logs would need a second bucket and be mostly the shuffle. Pass a bucket of your own to have them.",
  });
  return bucket;
}

/** Prepares someone's own bucket. Only gistar's own folders expire, since `work/` may hold other things there. */
export function adoptBucket(scope: Construct, bucket: s3.IBucket): s3.IBucket {
  bucket.enableEventBridgeNotification();
  const prefixes = [PREFIX.jobs, PREFIX.staged];
  if (bucket instanceof s3.Bucket) {
    for (const prefix of [...prefixes, PREFIX.counts]) {
      bucket.addLifecycleRule({
        prefix,
        expiration: prefix === PREFIX.counts ? COUNTS_KEPT : WORK_KEPT,
        noncurrentVersionExpiration: WORK_KEPT,
        abortIncompleteMultipartUploadAfter: UNFINISHED_UPLOADS_KEPT,
      });
    }
  } else {
    Annotations.of(scope).addWarningV2(
      "gistar:importedBucket",
      `The CDK cannot change an imported bucket's lifecycle. Have ${prefixes.join(" and ")} expire after 3 days yourself, and ${PREFIX.counts} after ${COUNTS_KEPT.toDays()}.`,
    );
  }
  return bucket;
}
