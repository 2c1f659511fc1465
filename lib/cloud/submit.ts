import { randomBytes } from "node:crypto";
import { InvokeCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { fromRecord, InputError } from "../errors.ts";
import { decodeJson, encodeJson } from "../util/bytes.ts";
import { counted } from "../util/words.ts";
import { awsClient, calling } from "./aws.ts";
import type { Deployment } from "./deployment.ts";
import type { Submission, SubmitReply } from "./protocol.ts";

/** Lambda's limit on a call that waits for its reply. */
const PAYLOAD_BYTES = 6 * 2 ** 20;

/** Starts a run and gives its name. The SDK may repeat the call, which still makes one run. */
export async function submit({ submitFunction }: Deployment, job: Omit<Submission, "time" | "id">): Promise<string> {
  const submission: Submission = { ...job, time: new Date().toISOString(), id: randomBytes(6).toString("hex") };
  const Payload = encodeJson(submission);
  if (Payload.length > PAYLOAD_BYTES) {
    throw new InputError(
      `${counted(job.inputs.length, "input")} are too many to name one by one.`,
      "Copy them to the bucket with aws s3 sync, and pass that s3:// prefix.",
    );
  }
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
