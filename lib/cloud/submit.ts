import { randomBytes } from "node:crypto";
import { InvokeCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { fromRecord } from "../errors.ts";
import { awsClient, calling } from "../store/aws.ts";
import { writeBytes } from "../store/store.ts";
import { decodeJson, encodeJson } from "../util/bytes.ts";
import { abortError, unlessAborted } from "../util/interruption.ts";
import type { Deployment } from "./deployment.ts";
import { PREFIX, runName } from "./layout.ts";
import type { StagedSubmission, Submission, SubmitReply } from "./protocol.ts";
import { howToFollow } from "./runs.ts";

/** Lambda takes 6 MB, which 20,000 inputs can fill. A list of hundreds already goes through S3. */
const PAYLOAD_BYTES = 64_000;

async function payloadFor({ store, bucket }: Deployment, submission: Submission): Promise<Uint8Array> {
  const bytes = encodeJson(submission);
  if (bytes.length <= PAYLOAD_BYTES) return bytes;
  const staged = `s3://${bucket}/${PREFIX.staged}${submission.id}.json`;
  await writeBytes(store, staged, bytes);
  return encodeJson({ staged } satisfies StagedSubmission);
}

/** Starts a run and gives its name. An abort cannot call the request back, so its error names the run too. */
export async function submit(
  deployment: Deployment,
  job: Omit<Submission, "time" | "id">,
  signal?: AbortSignal,
): Promise<string> {
  signal?.throwIfAborted();
  const [time, id] = [new Date().toISOString(), randomBytes(6).toString("hex")];
  try {
    return await unlessAborted(invoke(deployment, { ...job, time, id }), signal);
  } catch (error) {
    if (!signal?.aborted) throw error;
    const run = runName(time, [id]);
    throw abortError(`The run ${run} may have started in the cloud.\n${howToFollow(deployment, run)}`, signal);
  }
}

/** The SDK may repeat the call, which still makes one run. */
async function invoke(deployment: Deployment, submission: Submission): Promise<string> {
  const { submitFunction } = deployment;
  const Payload = await payloadFor(deployment, submission);
  const command = new InvokeCommand({ FunctionName: submitFunction, Payload });
  const response = await calling(`call the function ${submitFunction}`, awsClient(LambdaClient, {}).send(command));
  const body = response.Payload ?? encodeJson({});
  if (response.FunctionError) {
    const { errorMessage = response.FunctionError } = decodeJson<{ errorMessage?: string }>(body);
    throw new Error(`The function ${submitFunction} could not start the run: ${errorMessage}`);
  }
  const reply = decodeJson<SubmitReply>(body);
  if ("error" in reply) throw fromRecord(reply.error);
  return reply.started.run;
}
