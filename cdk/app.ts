/** The app of cdk.json: one stack that holds the construct. Its props come from the context, there or after `-c`. */
import { App, Stack, Validations } from "aws-cdk-lib";
import { type IKey, Key } from "aws-cdk-lib/aws-kms";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { AwsSolutionsChecks } from "cdk-nag";
import { InputError } from "../lib/errors.ts";
import { Gistar } from "./index.ts";

const app = new App();

/** What follows `-c` is always text, so text that is JSON is read as JSON. */
function context<T>(name: string): T | undefined {
  const value = app.node.tryGetContext(name);
  try {
    return typeof value === "string" ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

/** A list, or text with commas. */
function list(name: string): string[] {
  return [context<string | string[]>(name) ?? []]
    .flat()
    .flatMap((each) => String(each).split(","))
    .map((each) => each.trim());
}

function keyAt(stack: Stack, arn: string, id: string): IKey {
  if (/^arn:[\w-]+:kms:[\w-]+:\d{12}:key\/[\w-]+$/.test(arn)) return Key.fromKeyArn(stack, id, arn);
  throw new InputError(
    `${JSON.stringify(arn)} is not the ARN of a KMS key.`,
    "Give it as arn:aws:kms:REGION:ACCOUNT:key/ID. aws kms describe-key shows the one behind an alias.",
  );
}

try {
  const stack = new Stack(app, "Gistar", {
    stackName: app.node.tryGetContext("stackName"),
    description: "gistar: finds where and when events cluster",
  });
  const ownKey = context<string>("encryptionKey");
  new Gistar(stack, "Pipeline", {
    defaultSettings: context("defaultSettings"),
    concurrency: context("concurrency"),
    memory: context("memory"),
    smallAccount: context("smallAccount"),
    notify: list("notify"),
    encryptionKey: ownKey ? keyAt(stack, ownKey, "Key") : undefined,
    readableBuckets: list("readableBuckets").map((name) => Bucket.fromBucketName(stack, `Readable-${name}`, name)),
    readableKeys: list("readableKeys").map((arn, index) => keyAt(stack, arn, `ReadableKey${index}`)),
    requesterPays: context("requesterPays"),
  });
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exit(2);
}
