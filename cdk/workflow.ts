/**
 * The workflow knows stages, not analyses. Planning and each gathering say which stage comes next:
 *
 *     Plan ─► Which stage? ─► Map, Reduce or Score ─► Gather ─► Which stage?
 *                         ├─► Let the folder settle ─► Plan
 *                         └─► Publish ─► Announce
 *
 *     any error ─► Write error.json ─► Announce the failure ─► Fail or resume ─► (after a redrive) Which stage?
 *
 * `lib/cloud/cost.ts` counts these states.
 */
import { Duration, Validations } from "aws-cdk-lib";
import * as iam from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import * as sfn from "aws-cdk-lib/aws-stepfunctions";
import { LambdaInvoke } from "aws-cdk-lib/aws-stepfunctions-tasks";
import { Construct } from "constructs";
import { PREFIX } from "../lib/cloud/layout.ts";
import { LAST_STATE } from "../lib/cloud/protocol.ts";
import type { TaskStage } from "../lib/engine/state.ts";
import type { Functions } from "./functions.ts";

const FULL_JITTER = { interval: Duration.seconds(2), backoffRate: 2, jitterStrategy: sfn.JitterType.FULL };

/** Other runs may hold the account's whole quota for a while. These waits add up to about half an hour. */
const THROTTLED = {
  errors: ["Lambda.TooManyRequestsException"],
  maxAttempts: 30,
  maxDelay: Duration.minutes(2),
  ...FULL_JITTER,
};

const LAMBDA_FAULTS = [
  "Lambda.ServiceException",
  "Lambda.AWSLambdaException",
  "Lambda.SdkClientException",
  "Lambda.ClientExecutionTimeoutException",
];

/** The first that matches an error applies. */
const RETRIES: sfn.RetryProps[] = [
  { errors: ["InputError"], maxAttempts: 0 },
  THROTTLED,
  { errors: ["TransientError", ...LAMBDA_FAULTS], maxAttempts: 5, ...FULL_JITTER },
  // Timeouts and dead processes, whose names vary. Each attempt may cost 15 minutes.
  { errors: [sfn.Errors.ALL], maxAttempts: 2, ...FULL_JITTER },
];

const WITH_CONTEXT = sfn.TaskInput.fromObject({ "job.$": "$.job", "state.$": "$", "context.$": "$$" });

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
  key?: IKey;
  functions: Functions;
}

export function createWorkflow(scope: Construct, { bucket, key, functions }: Parts): sfn.StateMachine {
  const states = new Construct(scope, "States");

  /** The function is given the whole state, and its reply is the next. */
  function invoke(
    name: string,
    lambdaFunction: IFunction,
    { payload, retries = RETRIES }: { payload?: sfn.TaskInput; retries?: sfn.RetryProps[] } = {},
  ): LambdaInvoke {
    const options = { lambdaFunction, payload, outputPath: "$.Payload", retryOnServiceExceptions: false };
    const state = new LambdaInvoke(states, name, options);
    for (const retry of retries) state.addRetry(retry);
    return state;
  }

  const choice = new sfn.Choice(states, "Which stage?");
  const withContext = { payload: WITH_CONTEXT };
  // Whatever else goes wrong, the run ends with its first error.
  const later = { resultPath: "$.later" };
  const last = invoke(LAST_STATE, functions.fail, { ...withContext, retries: [THROTTLED] });
  const told = invoke("Announce the failure", functions.announce, withContext).addCatch(last, later);
  const failed = invoke("Write error.json", functions.fail, withContext).addCatch(told, later);
  failed.next(told).next(last).next(choice);
  const gather = invoke("Gather", functions.gather).addCatch(failed, CAUGHT);
  gather.next(choice);

  /** One task. The fail function records its error, which would otherwise be lost with the Map's results. */
  function task(stage: TaskStage, where: string): sfn.IChainable {
    const { all, one } = STAGES[stage];
    const end = new sfn.Fail(states, `${all} failed${where}`, { errorPath: "$.error", causePath: "$.cause" });
    const record = invoke(`Record the ${stage} error${where}`, functions.fail).next(end);
    return invoke(one + where, functions[stage]).addCatch(record, CAUGHT);
  }

  // Outputs travel through the bucket, and a state may hold only 256 KiB.
  const everyMap = { maxConcurrencyPath: "$.next.concurrency", resultPath: sfn.JsonPath.DISCARD };
  for (const stage of Object.keys(STAGES) as TaskStage[]) {
    const { all } = STAGES[stage];
    const few = new sfn.Map(states, `${all} inline`, { ...everyMap, itemsPath: "$.next.items" });
    few.itemProcessor(task(stage, " inline")).addCatch(failed, CAUGHT).next(gather);
    const many = new sfn.DistributedMap(states, all, {
      ...everyMap,
      label: all,
      itemReader: new TaskListReader({ bucket, key: sfn.JsonPath.stringAt("$.next.listKey") }),
      // An Express child would end after 5 minutes.
      mapExecutionType: sfn.StateMachineType.STANDARD,
    });
    many.itemProcessor(task(stage, "")).addCatch(failed, CAUGHT).next(gather);
    const isStage = sfn.Condition.stringEquals("$.next.stage", stage);
    choice.when(sfn.Condition.and(isStage, sfn.Condition.isPresent("$.next.items")), few).when(isStage, many);
  }

  const plan = invoke("Plan", functions.plan).addCatch(failed, CAUGHT);
  const wait = new sfn.Wait(states, "Let the folder settle", { time: sfn.WaitTime.secondsPath("$.next.seconds") });
  choice.when(sfn.Condition.stringEquals("$.next.stage", "wait"), wait.next(plan));
  const publish = invoke("Publish", functions.publish).addCatch(failed, CAUGHT);
  choice.otherwise(publish.next(invoke("Announce", functions.announce, withContext)));

  const workflow = new sfn.StateMachine(scope, "Workflow", {
    definitionBody: sfn.DefinitionBody.fromChainable(plan.next(choice)),
  });
  key?.grantDecrypt(workflow);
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
