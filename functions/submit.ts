/** Starts a run: for an upload, whose event comes from EventBridge, or for `--cloud`, which waits for the reply. */
import { SFNClient, StartExecutionCommand } from "@aws-sdk/client-sfn";
import type { Context } from "aws-lambda";
import { requestLocation } from "../lib/cloud/layout.ts";
import type { SubmitReply } from "../lib/cloud/protocol.ts";
import { type RunRequest, requestFromCall, requestFromUpload } from "../lib/cloud/run-requests.ts";
import { InputError, toRecord } from "../lib/errors.ts";
import { awsClient, calling, isNamed } from "../lib/store/aws.ts";
import { encodeJson } from "../lib/util/bytes.ts";
import { config, logger, store, variable } from "./support/stack.ts";

const stateMachineArn = variable("GISTAR_WORKFLOW");
const workflows = awsClient(SFNClient, {});

export async function handler(payload: { source?: unknown } | null, context: Context): Promise<SubmitReply | null> {
  logger.addContext(context);
  if (payload?.source === "aws.s3") {
    // An error here has Lambda try again, and then put the event in the dead-letter queue.
    const request = await requestFromUpload(store, payload, config);
    return request ? start(request) : null;
  }
  try {
    return await start(await requestFromCall(store, payload, config));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    logger.warn("Refused", { error });
    return { error: toRecord(error) };
  }
}

/** The same request twice makes one run: the first stands, and Step Functions knows the name again. */
async function start({ input, request }: RunRequest): Promise<SubmitReply> {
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
