import { type Deployment, findDeployment } from "../cloud/deployment.ts";
import { stageRequest } from "../cloud/staging.ts";
import { submit } from "../cloud/submit.ts";
import { type Call, type Runner, toRequest } from "./call.ts";
import { followRun } from "./cloud-follow.ts";
import { withScratch } from "./local.ts";

/** Runs calls on the workflow of a deployed stack. */
export function cloudRunner(stack: string): Runner {
  return async (call, use) => {
    call.signal?.throwIfAborted();
    const deployment = await findDeployment(stack, call.signal);
    const run = await start(deployment, call);
    return use(await followRun(deployment, run, call));
  };
}

function start(deployment: Deployment, call: Call): Promise<string> {
  const { signal, onProgress } = call;
  return withScratch(async (scratch) => {
    const request = await toRequest(call, scratch);
    const staged = await stageRequest(request, {
      ...deployment,
      signal,
      onProgress: (progress) => onProgress?.({ stage: "upload", ...progress }),
    }).finally(() => signal?.throwIfAborted());
    onProgress?.({ stage: "plan", tasksDone: 0, tasks: 1, bytesDone: 0, bytes: 0 });
    return submit(deployment, { ...staged, command: request.command }, signal);
  });
}
