/** Starts a run: for an upload, whose event comes from EventBridge, or for `--cloud`, which waits for the reply. */
import { SFNClient, StartExecutionCommand } from "@aws-sdk/client-sfn";
import type { Context } from "aws-lambda";
import { awsClient, calling, isNamed } from "../lib/cloud/aws.ts";
import { requestLocation } from "../lib/cloud/layout.ts";
import { type Order, orderFromCall, orderFromUpload } from "../lib/cloud/orders.ts";
import type { SubmitReply } from "../lib/cloud/protocol.ts";
import { InputError, toRecord } from "../lib/errors.ts";
import { encodeJson } from "../lib/util/bytes.ts";
import { config, logger, store, variable } from "./support/stack.ts";

const stateMachineArn = variable("GISTAR_WORKFLOW");
const workflows = awsClient(SFNClient, {});

export async function handler(payload: { source?: unknown } | null, context: Context): Promise<SubmitReply | null> {
  logger.addContext(context);
  if (payload?.source === "aws.s3") {
    // An error here has Lambda try again, and then put the event in the dead-letter queue.
    const order = await orderFromUpload(store, payload, config);
    return order ? start(order) : null;
  }
  try {
    return await start(await orderFromCall(store, payload, config));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    logger.warn("Refused", { error });
    return { error: toRecord(error) };
  }
}

/** The same order twice makes one run: the first request stands, and Step Functions knows the name again. */
async function start({ input, request }: Order): Promise<SubmitReply> {
  const sink = await store.create(requestLocation(input), { once: true });
  await sink.write(encodeJson(request));
  await sink.commit();
  const command = new StartExecutionCommand({ stateMachineArn, name: input.run, input: JSON.stringify(input) });
  try {
    await calling("start the workflow", workflows.send(command));
    logger.info("Started", { run: input.run, input: input.label });
  } catch (error) {
    if (!isNamed(error, "ExecutionAlreadyExists")) throw error;
    logger.info("Started before", { run: input.run, input: input.label });
  }
  return { started: input };
}
