/** A queue that hears the stack's topic, and one that hears its events. */
import { SNSClient, SubscribeCommand } from "@aws-sdk/client-sns";
import { awsClient } from "../../../lib/store/aws.ts";
import { callService, topicArn } from "./stack.ts";

async function newQueue(QueueName: string) {
  const { QueueUrl } = await callService("sqs", "AmazonSQS.CreateQueue", { QueueName });
  const received = new Map();
  return {
    arn: `arn:aws:sqs:us-east-1:000000000000:${QueueName}`,
    /** All that it has been sent. */
    async heard() {
      for (let more = true; more; ) {
        const query = { QueueUrl, MaxNumberOfMessages: 10, VisibilityTimeout: 3_600 };
        const { Messages = [] } = await callService("sqs", "AmazonSQS.ReceiveMessage", query);
        for (const { MessageId, Body } of Messages) received.set(MessageId, JSON.parse(Body));
        more = Messages.length > 0;
      }
      return [...received.values()];
    },
  };
}

export async function listen(name: string) {
  const [topic, events] = await Promise.all([newQueue(`${name}-topic`), newQueue(`${name}-events`)]);
  await awsClient(SNSClient, {}).send(
    new SubscribeCommand({ TopicArn: topicArn, Protocol: "sqs", Endpoint: topic.arn }),
  );
  await callService("events", "AWSEvents.PutRule", { Name: name, EventPattern: '{ "source": ["gistar"] }' });
  await callService("events", "AWSEvents.PutTargets", { Rule: name, Targets: [{ Id: "queue", Arn: events.arn }] });
  return {
    messagesOf: async (run: string) => (await topic.heard()).filter(({ Message }) => Message.includes(run)),
    eventsOf: async (run: string) => (await events.heard()).filter(({ detail }) => detail.run === run),
  };
}
