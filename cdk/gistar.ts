import { CfnOutput, Names, RemovalPolicy, Stack } from "aws-cdk-lib";
import type { Alarm } from "aws-cdk-lib/aws-cloudwatch";
import type { Grant, IGrantable } from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { InputError } from "../lib/errors.ts";
import { adoptBucket, createBucket } from "./bucket.ts";
import { createFunctions } from "./functions.ts";
import { grantReadResults, grantStartRun, grantUpload } from "./grants.ts";
import { checkProps, type GistarProps } from "./props.ts";
import { connectAnnouncer, createTopic } from "./telling.ts";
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
  /** Hears of finished and failed runs, and of the alarms. */
  readonly topic: ITopic;
  /** On failed runs and on the dead-letter queue. */
  readonly alarms: readonly Alarm[];
  readonly #key: IKey | undefined;

  constructor(scope: Construct, id: string, props: GistarProps = {}) {
    super(scope, id);
    const { readableBuckets = [], readableKeys = [], encryptionKey, outputs = true } = props;
    const { addresses, requesterPays, ...checked } = checkProps(props);
    const bucket = props.bucket ? adoptBucket(this, props.bucket) : createBucket(this, encryptionKey);
    const key = encryptionKey ?? bucket.encryptionKey;
    const config = {
      ...checked,
      bucket: bucket.bucketName,
      readableBuckets: readableBuckets.map(({ bucketName }) => bucketName),
    };

    const service = Names.uniqueResourceName(this, { separator: "-" });
    const retention = props.logRetention ?? RetentionDays.ONE_MONTH;
    const logGroup = new LogGroup(this, "Log", { retention, removalPolicy: RemovalPolicy.DESTROY });
    const buckets = { bucket, key, readableBuckets, readableKeys };
    const functions = createFunctions(this, { ...buckets, config, logGroup, service, requesterPays });
    const workflow = createWorkflow(this, { bucket, key, functions });
    functions.submit.addEnvironment("GISTAR_WORKFLOW", workflow.stateMachineArn);
    workflow.grantStartExecution(functions.submit);
    const topic = createTopic(this, { key: encryptionKey, addresses });
    connectAnnouncer(this, { announce: functions.announce, topic, workflow });

    this.#key = key;
    this.bucket = bucket;
    this.stateMachine = workflow;
    this.submitFunction = functions.submit;
    this.topic = topic;
    this.deadLetterQueue = routeUploads(this, bucket, functions.submit);
    this.alarms = watch(this, { workflow, functions, deadLetters: this.deadLetterQueue, topic, logGroup, service });
    if (outputs) this.#addOutputs();
  }

  /** Lets the grantee put data and settings below `input/`, which starts runs. */
  grantUpload(grantee: IGrantable): Grant {
    return grantUpload(grantee, { bucket: this.bucket, key: this.#key });
  }

  /** Lets the grantee list the bucket, and read what is below `results/`. */
  grantReadResults(grantee: IGrantable): Grant {
    return grantReadResults(grantee, { bucket: this.bucket, key: this.#key });
  }

  /** Lets the grantee use `--cloud` and `gistar runs`: start, follow and stop runs, and read their results. */
  grantStartRun(grantee: IGrantable): Grant {
    const { bucket, submitFunction: submit, stateMachine: workflow } = this;
    return grantStartRun(grantee, { bucket, key: this.#key, submit, workflow });
  }

  #addOutputs(): void {
    const stack = Stack.of(this);
    const outputs = {
      BucketName: this.bucket.bucketName,
      StateMachineArn: this.stateMachine.stateMachineArn,
      SubmitFunctionName: this.submitFunction.functionName,
      TopicArn: this.topic.topicArn,
    };
    for (const [name, value] of Object.entries(outputs)) {
      const isTaken = stack.node.tryFindChild(name) !== undefined;
      // Nothing reads this one, and the stack may have a topic of its own.
      if (isTaken && name === "TopicArn") continue;
      if (isTaken) {
        throw new InputError(`The stack already has ${name}.`, "Pass outputs: false, or use a stack of its own.");
      }
      new CfnOutput(stack, name, { value });
    }
  }
}
