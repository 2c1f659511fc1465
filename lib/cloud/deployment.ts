import { CloudFormationClient, DescribeStacksCommand, type Stack } from "@aws-sdk/client-cloudformation";
import { SFNClient } from "@aws-sdk/client-sfn";
import { InputError } from "../errors.ts";
import { awsClient, explainAws, isNamed } from "../store/aws.ts";
import { type S3Store, s3Store } from "../store/s3.ts";
import { quoted } from "../util/words.ts";
import { DEFAULT_STACK } from "./protocol.ts";

/** A deployed stack, and the clients that reach it. */
export interface Deployment {
  stack: string;
  bucket: string;
  stateMachineArn: string;
  submitFunction: string;
  store: S3Store;
  workflows: SFNClient;
}

/** Reads a stack's outputs. This is the first call to AWS, so it is also where missing credentials show. */
export async function findDeployment(stack: string, signal?: AbortSignal): Promise<Deployment> {
  const { Outputs = [], StackStatus } = await describeStack(stack, signal);
  function output(name: string): string {
    const value = Outputs.find(({ OutputKey }) => OutputKey === name)?.OutputValue;
    if (value) return value;
    throw new InputError(
      `The stack ${quoted(stack)} (${StackStatus}) has no output ${name}.`,
      "Let npx cdk deploy finish, or name gistar's stack with --stack.",
    );
  }
  return {
    stack,
    bucket: output("BucketName"),
    stateMachineArn: output("StateMachineArn"),
    submitFunction: output("SubmitFunctionName"),
    store: s3Store(),
    workflows: awsClient(SFNClient, {}),
  };
}

async function describeStack(StackName: string, abortSignal?: AbortSignal): Promise<Stack> {
  // With no name at all, CloudFormation would describe every stack.
  if (StackName === "") throw new InputError("--stack is empty.", `Give a stack's name, such as ${DEFAULT_STACK}.`);
  const client = awsClient(CloudFormationClient, {});
  try {
    await client.config.region();
    const { Stacks: [stack] = [] } = await client.send(new DescribeStacksCommand({ StackName }), { abortSignal });
    if (stack && stack.StackStatus !== "DELETE_COMPLETE") return stack;
  } catch (error) {
    abortSignal?.throwIfAborted();
    if (!isNamed(error, "ValidationError")) throw explainAws(error, `look up the stack ${quoted(StackName)}`);
  }
  throw new InputError(
    `There is no stack ${quoted(StackName)} in ${await client.config.region()}.`,
    "Deploy it with npx cdk deploy, or choose another with --stack or export AWS_REGION=REGION.",
  );
}
