import { Duration, Validations } from "aws-cdk-lib";
import * as events from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import type * as lambda from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import * as sqs from "aws-cdk-lib/aws-sqs";
import type { Construct } from "constructs";
import { PREFIX } from "../lib/cloud/layout.ts";

/** Sends each new object below `input/` to the submit function. Returns the queue of events that started no run. */
export function routeUploads(scope: Construct, bucket: IBucket, submit: lambda.Function): sqs.IQueue {
  const deadLetterQueue = new sqs.Queue(scope, "DeadLetters", {
    encryption: sqs.QueueEncryption.SQS_MANAGED,
    enforceSSL: true,
    retentionPeriod: Duration.days(14),
  });
  Validations.of(deadLetterQueue).acknowledge({ id: "AwsSolutions-SQS3", reason: "This is the dead-letter queue." });

  // An event can be lost twice: EventBridge may fail to hand it over, and the function may fail on it.
  new events.Rule(scope, "Uploads", {
    description: `gistar: a new object below ${PREFIX.input} starts a run`,
    eventPattern: {
      source: ["aws.s3"],
      detailType: ["Object Created"],
      detail: { bucket: { name: [bucket.bucketName] }, object: { key: events.Match.prefix(PREFIX.input) } },
    },
    targets: [new LambdaFunction(submit, { deadLetterQueue })],
  });
  (submit.node.defaultChild as lambda.CfnFunction).deadLetterConfig = { targetArn: deadLetterQueue.queueArn };
  deadLetterQueue.grant(submit, "sqs:SendMessage");
  return deadLetterQueue;
}
