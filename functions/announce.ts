/** Ends a run: updates `latest.json`, starts whatever follows, and tells EventBridge and the topic. */
import { EventBridgeClient, PutEventsCommand } from "@aws-sdk/client-eventbridge";
import { PublishCommand, SNSClient } from "@aws-sdk/client-sns";
import type { Context } from "aws-lambda";
import { type Ending, endRun } from "../lib/cloud/ending.ts";
import { bodyOf, isNews, subjectOf } from "../lib/cloud/message.ts";
import { EVENT, type RunEnded, type WithContext } from "../lib/cloud/protocol.ts";
import { starterOf } from "../lib/cloud/start.ts";
import { TransientError } from "../lib/errors.ts";
import { awsClient, calling } from "../lib/store/aws.ts";
import { config, logger, store, variable } from "./support/stack.ts";
import { step } from "./support/step.ts";

/** A run that is stopped reaches no further state. Step Functions tells EventBridge of it. */
interface Stopped {
  detail: { stateMachineArn: string; input: string };
}

const [events, topics] = [awsClient(EventBridgeClient, {}), awsClient(SNSClient, {})];

const announce = step(async ({ state, workflow }: { job: string; state: Ending; workflow: string }) => {
  const { ended, notify } = await endRun({ store, config, start: starterOf(workflow) }, state);
  await sendEvent(ended, workflow);
  if (isNews(ended, notify)) await sendMessage(ended);
  logger.info("Ended", { state: ended.state, significant: ended.significant });
  return state;
});

export function handler(event: WithContext<Ending> | Stopped, context: Context): Promise<Ending> {
  const [state, workflow]: [Ending, string] =
    "detail" in event
      ? [JSON.parse(event.detail.input), event.detail.stateMachineArn]
      : [event.state, event.context.StateMachine.Id];
  return announce({ job: state.job, state, workflow }, context);
}

async function sendEvent(ended: RunEnded, workflow: string): Promise<void> {
  const entry = {
    Source: EVENT.source,
    DetailType: EVENT.detailType,
    Resources: [workflow],
    Detail: JSON.stringify(ended),
  };
  const { Entries: [sent] = [] } = await calling(
    "send the run's event",
    events.send(new PutEventsCommand({ Entries: [entry] })),
  );
  if (sent?.ErrorCode) throw new TransientError(`EventBridge did not take the run's event: ${sent.ErrorMessage}`);
}

async function sendMessage(ended: RunEnded): Promise<void> {
  const { state, analysis = "unknown", significant } = ended;
  const attributes = Object.entries({ state, analysis, significant });
  const command = new PublishCommand({
    TopicArn: variable("GISTAR_TOPIC"),
    Subject: subjectOf(ended),
    Message: bodyOf(ended, { stack: variable("GISTAR_STACK"), region: variable("AWS_REGION") }),
    MessageAttributes: Object.fromEntries(
      attributes.map(([name, value]) => [name, { DataType: "String", StringValue: String(value) }]),
    ),
  });
  await calling("publish to the topic", topics.send(command));
}
