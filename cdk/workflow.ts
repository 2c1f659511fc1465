/**
 * The workflow knows stages, not analyses. Planning and each gathering say which stage comes next:
 *
 *     Plan ─► Which stage? ─► Map, Reduce or Score ─► Gather ─┐
 *                 ▲    └────► Publish                         │
 *                 └───────────────────────────────────────────┘
 *
 * `lib/cloud/cost.ts` counts these states.
 */
import { Duration, Validations } from "aws-cdk-lib";
import * as iam from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import * as sfn from "aws-cdk-lib/aws-stepfunctions";
import { LambdaInvoke } from "aws-cdk-lib/aws-stepfunctions-tasks";
import { Construct } from "constructs";
import { PREFIX } from "../lib/cloud/layout.ts";
import type { TaskStage } from "../lib/engine/state.ts";
import type { Functions } from "./functions.ts";

const FULL_JITTER = { interval: Duration.seconds(2), backoffRate: 2, jitterStrategy: sfn.JitterType.FULL };

/** The first that matches an error applies. */
const RETRIES: sfn.RetryProps[] = [
  { errors: ["InputError"], maxAttempts: 0 },
  // Other runs may hold the account's whole quota for a while. These waits add up to about half an hour.
  { errors: ["Lambda.TooManyRequestsException"], maxAttempts: 60, maxDelay: Duration.minutes(1), ...FULL_JITTER },
  {
    errors: ["TransientError", "Lambda.ServiceException", "Lambda.SdkClientException"],
    maxAttempts: 5,
    ...FULL_JITTER,
  },
  // Timeouts and dead processes, whose names vary. Each attempt may cost 15 minutes.
  { errors: [sfn.Errors.ALL], maxAttempts: 2, ...FULL_JITTER },
];

const CAUGHT: sfn.CatchProps = { resultPath: "$.caught" };

const STAGES: Record<TaskStage, { all: string; one: string }> = {
  map: { all: "Map", one: "Scan a range" },
  reduce: { all: "Reduce", one: "Merge a share" },
  score: { all: "Score", one: "Score a share" },
};

/** Reads a round's list of tasks. The CDK's own reader would ask for the whole bucket. */
class TaskListReader extends sfn.S3JsonItemReader {
  override providePolicyStatements(): iam.PolicyStatement[] {
    const resources = [this.bucket.arnForObjects(`${PREFIX.jobs}*/list.json`)];
    return [new iam.PolicyStatement({ actions: ["s3:GetObject"], resources })];
  }
}

interface Parts {
  bucket: IBucket;
  functions: Functions;
  concurrency: number;
}

export function createWorkflow(scope: Construct, { bucket, functions, concurrency }: Parts): sfn.StateMachine {
  const states = new Construct(scope, "States");

  /** The function is given the whole state, and its reply is the next. */
  function invoke(name: string, lambdaFunction: IFunction): LambdaInvoke {
    const options = { lambdaFunction, outputPath: "$.Payload", retryOnServiceExceptions: false };
    const state = new LambdaInvoke(states, name, options);
    for (const retry of RETRIES) state.addRetry(retry);
    return state;
  }

  /** Has the fail function record what was caught, and ends the execution with the same words. */
  function giveUp(record: string, end: string): sfn.IChainable {
    return invoke(record, functions.fail).next(
      new sfn.Fail(states, end, { errorPath: "$.error", causePath: "$.cause" }),
    );
  }

  const failed = giveUp("Write error.json", "Failed");
  const choice = new sfn.Choice(states, "Which stage?");
  const gather = invoke("Gather", functions.gather).addCatch(failed, CAUGHT);
  gather.next(choice);

  for (const stage of Object.keys(STAGES) as TaskStage[]) {
    const { all, one } = STAGES[stage];
    const task = invoke(one, functions[stage]).addCatch(giveUp(`Record the ${stage} error`, `${all} failed`), CAUGHT);
    const round = new sfn.DistributedMap(states, all, {
      label: all,
      itemReader: new TaskListReader({ bucket, key: sfn.JsonPath.stringAt("$.next.listKey") }),
      maxConcurrency: concurrency,
      // An Express child would end after 5 minutes.
      mapExecutionType: sfn.StateMachineType.STANDARD,
      // Outputs travel through the bucket, and a state may hold only 256 KiB.
      resultPath: sfn.JsonPath.DISCARD,
    });
    round.itemProcessor(task).addCatch(failed, CAUGHT).next(gather);
    choice.when(sfn.Condition.stringEquals("$.next.stage", stage), round);
  }
  choice.otherwise(invoke("Publish", functions.publish).addCatch(failed, CAUGHT));

  const plan = invoke("Plan", functions.plan).addCatch(failed, CAUGHT);
  const workflow = new sfn.StateMachine(scope, "Workflow", {
    definitionBody: sfn.DefinitionBody.fromChainable(plan.next(choice)),
  });
  bucket.encryptionKey?.grantDecrypt(workflow);
  Validations.of(workflow).acknowledge(
    {
      id: "AwsSolutions-SF1",
      reason: "A Standard workflow keeps each execution's whole history for 90 days, and the functions log every step.",
    },
    { id: "AwsSolutions-SF2", reason: "X-Ray does not follow a Distributed Map. Each report has the run's timeline." },
    {
      id: "AwsSolutions-IAM5",
      reason:
        "The wildcards stand for a run's name in its list of tasks and executions, and for a function's versions.",
    },
  );
  return workflow;
}
