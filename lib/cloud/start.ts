import { SFNClient, StartExecutionCommand } from "@aws-sdk/client-sfn";
import { awsClient, calling, isNamed } from "../store/aws.ts";
import type { Starter } from "./series.ts";

const workflows = awsClient(SFNClient, {});

/** Step Functions takes the same name and input for the same execution, and refuses them once that has ended. */
export function starterOf(stateMachineArn: string): Starter {
  return async ({ run, job, results, label }) => {
    const input = JSON.stringify({ run, job, results, label });
    try {
      await calling(
        "start the workflow",
        workflows.send(new StartExecutionCommand({ stateMachineArn, name: run, input })),
      );
      return true;
    } catch (error) {
      if (isNamed(error, "ExecutionAlreadyExists")) return false;
      throw error;
    }
  };
}
