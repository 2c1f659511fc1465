/** The app of cdk.json: one stack that holds the construct. Its props come from the context, there or after `-c`. */
import { App, Stack, Validations } from "aws-cdk-lib";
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

try {
  const stack = new Stack(app, "Gistar", {
    stackName: app.node.tryGetContext("stackName"),
    description: "gistar: finds where and when events cluster",
  });
  const bucketNames = [context<string | string[]>("readableBuckets") ?? []].flat().flatMap((each) => each.split(","));
  new Gistar(stack, "Pipeline", {
    defaultSettings: context("defaultSettings"),
    concurrency: context("concurrency"),
    memory: context("memory"),
    readableBuckets: bucketNames.map((name) => Bucket.fromBucketName(stack, `Readable-${name}`, name)),
  });
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exit(2);
}
