import { CfnOutput, Names, RemovalPolicy, Stack } from "aws-cdk-lib";
import type { Alarm } from "aws-cdk-lib/aws-cloudwatch";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { InputError } from "../lib/errors.ts";
import { adoptBucket, createBucket } from "./bucket.ts";
import { createFunctions } from "./functions.ts";
import { checkProps, type GistarProps } from "./props.ts";
import { routeUploads } from "./uploads.ts";
import { watch } from "./watching.ts";
import { createWorkflow } from "./workflow.ts";

/** gistar's pipeline on Lambda and Step Functions. An object put below `input/` gets its results below `results/`. */
export class Gistar extends Construct {
  readonly bucket: IBucket;
  /** Each execution is a run. */
  readonly stateMachine: IStateMachine;
  /** What `--cloud` invokes to start a run. */
  readonly submitFunction: IFunction;
  /** Events of uploads that started no run. */
  readonly deadLetterQueue: IQueue;
  /** On failed runs and on the dead-letter queue. They tell nobody until they are given an action. */
  readonly alarms: readonly Alarm[];

  constructor(scope: Construct, id: string, props: GistarProps = {}) {
    super(scope, id);
    const { readableBuckets = [], logRetention: retention = RetentionDays.ONE_MONTH, outputs = true } = props;
    const checked = checkProps(props);
    const bucket = props.bucket ? adoptBucket(this, props.bucket) : createBucket(this);
    const config = {
      ...checked,
      bucket: bucket.bucketName,
      readableBuckets: readableBuckets.map(({ bucketName }) => bucketName),
    };

    const service = Names.uniqueResourceName(this, { separator: "-" });
    const logGroup = new LogGroup(this, "Log", { retention, removalPolicy: RemovalPolicy.DESTROY });
    const functions = createFunctions(this, { config, bucket, readableBuckets, logGroup, service });
    const workflow = createWorkflow(this, { bucket, functions, concurrency: config.concurrency });
    functions.submit.addEnvironment("GISTAR_WORKFLOW", workflow.stateMachineArn);
    workflow.grantStartExecution(functions.submit);

    this.bucket = bucket;
    this.stateMachine = workflow;
    this.submitFunction = functions.submit;
    this.deadLetterQueue = routeUploads(this, bucket, functions.submit);
    this.alarms = watch(this, { workflow, functions, deadLetters: this.deadLetterQueue, logGroup, service });
    if (outputs) this.#addOutputs();
  }

  #addOutputs(): void {
    const stack = Stack.of(this);
    const outputs = {
      BucketName: this.bucket.bucketName,
      StateMachineArn: this.stateMachine.stateMachineArn,
      SubmitFunctionName: this.submitFunction.functionName,
    };
    for (const [name, value] of Object.entries(outputs)) {
      if (stack.node.tryFindChild(name)) {
        throw new InputError(`The stack already has ${name}.`, "Pass outputs: false, or use a stack of its own.");
      }
      new CfnOutput(stack, name, { value });
    }
  }
}
