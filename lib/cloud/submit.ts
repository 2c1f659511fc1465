import { randomBytes } from "node:crypto";
import { InvokeCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { fromRecord } from "../errors.ts";
import { writeBytes } from "../store/store.ts";
import { decodeJson, encodeJson } from "../util/bytes.ts";
import { awsClient, calling } from "./aws.ts";
import type { Deployment } from "./deployment.ts";
import { PREFIX } from "./layout.ts";
import type { StagedSubmission, Submission, SubmitReply } from "./protocol.ts";

/** Lambda takes 6 MB, which 20,000 inputs can fill. A list of hundreds already goes through S3. */
const PAYLOAD_BYTES = 64_000;

async function payloadFor({ store, bucket }: Deployment, submission: Submission): Promise<Uint8Array> {
  const bytes = encodeJson(submission);
  if (bytes.length <= PAYLOAD_BYTES) return bytes;
  const staged = `s3://${bucket}/${PREFIX.staged}${submission.id}.json`;
  await writeBytes(store, staged, bytes);
  return encodeJson({ staged } satisfies StagedSubmission);
}

/** Starts a run and gives its name. The SDK may repeat the call, which still makes one run. */
export async function submit(deployment: Deployment, job: Omit<Submission, "time" | "id">): Promise<string> {
  const { submitFunction } = deployment;
  const id = randomBytes(6).toString("hex");
  const Payload = await payloadFor(deployment, { ...job, time: new Date().toISOString(), id });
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
