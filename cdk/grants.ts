/** What other people's roles need in order to use the stack. */
import { Arn, ArnFormat, Stack } from "aws-cdk-lib";
import { Grant, type IGrantable } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { PREFIX } from "../lib/cloud/layout.ts";
import { type Buckets, objectsIn } from "./access.ts";

type Own = Pick<Buckets, "bucket" | "key">;

function grantWrite(grantee: IGrantable, { bucket, key }: Own, prefix: string): Grant {
  // An upload in parts needs to decrypt too.
  key?.grant(grantee, "kms:GenerateDataKey", "kms:Decrypt");
  const actions = ["s3:PutObject", "s3:AbortMultipartUpload"];
  return Grant.addToPrincipalOrResource({
    grantee,
    actions,
    resourceArns: objectsIn(bucket, [prefix]),
    resource: bucket,
  });
}

function grantRead(grantee: IGrantable, { bucket, key }: Own, prefixes: string[]): Grant {
  key?.grantDecrypt(grantee);
  const options = { grantee, resource: bucket };
  // With a condition on the prefix, S3 would answer 403 for a result that is not there yet.
  return Grant.addToPrincipalOrResource({
    ...options,
    actions: ["s3:ListBucket"],
    resourceArns: [bucket.bucketArn],
  }).combine(
    Grant.addToPrincipalOrResource({
      ...options,
      actions: ["s3:GetObject"],
      resourceArns: objectsIn(bucket, prefixes),
    }),
  );
}

export function grantUpload(grantee: IGrantable, own: Own): Grant {
  return grantWrite(grantee, own, PREFIX.input);
}

export function grantReadResults(grantee: IGrantable, own: Own): Grant {
  return grantRead(grantee, own, [PREFIX.results]);
}

export function grantStartRun(
  grantee: IGrantable,
  { submit, workflow, ...own }: Own & { submit: IFunction; workflow: IStateMachine },
): Grant {
  const stack = Stack.of(submit);
  const format = ArnFormat.COLON_RESOURCE_NAME;
  const resourceName = `${Arn.split(workflow.stateMachineArn, format).resourceName}:*`;
  const executions = stack.formatArn({ service: "states", resource: "execution", resourceName, arnFormat: format });
  const allow = (actions: string[], arn: string): Grant =>
    Grant.addToPrincipal({ grantee, actions, resourceArns: [arn] });
  return [
    allow(["cloudformation:DescribeStacks"], stack.stackId),
    allow(["lambda:InvokeFunction"], submit.functionArn),
    allow(["states:ListExecutions"], workflow.stateMachineArn),
    allow(["states:DescribeExecution", "states:StopExecution"], executions),
    grantWrite(grantee, own, PREFIX.staged),
    // A run's progress is read from its state.
    grantRead(grantee, own, [PREFIX.staged, PREFIX.results, `${PREFIX.jobs}*/state.json`]),
  ].reduce((all, grant) => all.combine(grant));
}
