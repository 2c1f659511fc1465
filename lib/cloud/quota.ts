import { GetAccountSettingsCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { awsClient } from "../store/aws.ts";
import { lanesWithin } from "./sizing.ts";

const lambdas = awsClient(LambdaClient, { maxAttempts: 2 });

/** As many tasks at once as the stack asks for and the account's Lambda quota allows. Each throttled call would be a billed retry. */
export async function tasksAtOnce(wanted: number): Promise<number> {
  // Without the quota a run still ends, through its retries.
  const settings = await lambdas.send(new GetAccountSettingsCommand()).catch(() => undefined);
  return lanesWithin(wanted, settings?.AccountLimit?.UnreservedConcurrentExecutions ?? Infinity);
}
