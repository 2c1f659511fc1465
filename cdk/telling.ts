/** How someone hears that a run has ended. */
import { Stack } from "aws-cdk-lib";
import * as events from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import * as iam from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type * as lambda from "aws-cdk-lib/aws-lambda";
import * as sns from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";
import { EVENT } from "../lib/cloud/protocol.ts";

export function createTopic(scope: Construct, { key, addresses }: { key?: IKey; addresses: string[] }): sns.ITopic {
  const topic = new sns.Topic(scope, "Topic", { displayName: "gistar", enforceSSL: true, masterKey: key });
  for (const address of addresses) topic.addSubscription(new EmailSubscription(address));
  // A policy of its own replaces the one by which the account's alarms could publish.
  const alarms = {
    principals: [new iam.ServicePrincipal("cloudwatch.amazonaws.com")],
    conditions: { StringEquals: { "aws:SourceAccount": Stack.of(scope).account } },
  };
  topic.addToResourcePolicy(
    new iam.PolicyStatement({ ...alarms, actions: ["sns:Publish"], resources: [topic.topicArn] }),
  );
  key?.addToResourcePolicy(
    new iam.PolicyStatement({ ...alarms, actions: ["kms:Decrypt", "kms:GenerateDataKey*"], resources: ["*"] }),
  );
  return topic;
}

interface Parts {
  announce: lambda.Function;
  topic: sns.ITopic;
  workflow: IStateMachine;
}

export function connectAnnouncer(scope: Construct, { announce, topic, workflow }: Parts): void {
  const stack = Stack.of(scope);
  announce.addEnvironment("GISTAR_TOPIC", topic.topicArn).addEnvironment("GISTAR_STACK", stack.stackName);
  announce.addToRolePolicy(new iam.PolicyStatement({ actions: ["sns:Publish"], resources: [topic.topicArn] }));
  announce.addToRolePolicy(
    new iam.PolicyStatement({
      actions: ["events:PutEvents"],
      resources: [stack.formatArn({ service: "events", resource: "event-bus", resourceName: "default" })],
      conditions: { StringEquals: { "events:source": EVENT.source } },
    }),
  );
  // The workflow calls the function, so the function's own policy cannot name the workflow.
  const starting = new iam.PolicyStatement({
    actions: ["states:StartExecution"],
    resources: [workflow.stateMachineArn],
  });
  new iam.Policy(scope, "StartNextRun", { roles: [announce.role as iam.IRole], statements: [starting] });

  new events.Rule(scope, "Stopped", {
    description: "gistar: a run that was stopped is announced too",
    eventPattern: {
      source: ["aws.states"],
      detailType: ["Step Functions Execution Status Change"],
      detail: { status: ["ABORTED"], stateMachineArn: [workflow.stateMachineArn] },
    },
    targets: [new LambdaFunction(announce)],
  });
}
