/** Starts a run: for an upload, whose event comes from EventBridge, or for `--cloud`, which waits for the reply. */
import type { Context } from "aws-lambda";
import type { RunInput, SubmitReply } from "../lib/cloud/protocol.ts";
import { readUpload, requestFromCall } from "../lib/cloud/run-requests.ts";
import { type RunRequest, storeRequests } from "../lib/cloud/series.ts";
import { starterOf } from "../lib/cloud/start.ts";
import { wake } from "../lib/cloud/watch.ts";
import { InputError, toRecord } from "../lib/errors.ts";
import { config, logger, store, variable } from "./support/stack.ts";

const start = starterOf(variable("GISTAR_WORKFLOW"));

export async function handler(
  payload: { source?: unknown; detail?: unknown } | null,
  context: Context,
): Promise<SubmitReply | null> {
  logger.addContext(context);
  // An error here has Lambda try again, and then put the event in the dead-letter queue.
  if (payload?.source === "aws.s3") return onUpload(payload);
  try {
    return { started: await begin([await requestFromCall(store, payload, config)]) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    logger.warn("Refused", { error });
    return { error: toRecord(error) };
  }
}

async function onUpload(event: { detail?: unknown }): Promise<SubmitReply | null> {
  const { series = [], folder } = (await readUpload(store, event, config)) ?? {};
  const own = series.length > 0 ? await begin(series) : undefined;
  const shared = folder === undefined ? undefined : await wake({ store, config, start }, folder);
  if (shared) logger.info("Left to the folder's run", { run: shared.run, input: shared.label });
  const started = own ?? shared;
  if (!started) logger.info("Started nothing", { upload: event.detail });
  return started ? { started } : null;
}

/** The same requests twice make one series. */
async function begin(series: RunRequest[]): Promise<RunInput> {
  const [{ input }] = series;
  await storeRequests(store, series);
  logger.info((await start(input)) ? "Started" : "Started before", { run: input.run, input: input.label });
  return input;
}
