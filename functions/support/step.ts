import path from "node:path";
import type { Context } from "aws-lambda";
import { forWorkflow } from "../../lib/cloud/failure.ts";
import type { RunInput } from "../../lib/cloud/protocol.ts";
import { InputError } from "../../lib/errors.ts";
import { inSources } from "../../lib/util/stack.ts";
import { logger } from "./stack.ts";

/** A handler for a state of the workflow. Its log lines name the run, and its errors reach `error.json` whole. */
export function step<Event extends { job: string }, Reply>(
  act: (event: Event) => Promise<Reply>,
): (event: Event, context: Context) => Promise<Reply> {
  return async (event, context) => {
    logger.addContext(context);
    logger.appendKeys({ run: path.posix.basename(String(event.job)) });
    try {
      return await act(event);
    } catch (error) {
      if (error instanceof Error && error.stack && !(error instanceof InputError)) error.stack = inSources(error.stack);
      logger.error("Failed", { error });
      throw forWorkflow(error);
    }
  };
}

/** The workflow's state when its next step is known. */
export function advance<Next extends { stage: string; round?: number; tasks?: number }>(
  { run, job, results, label }: RunInput,
  next: Next,
): RunInput & { next: Next } {
  logger.info("Planned", { round: next.round, stage: next.stage, tasks: next.tasks });
  return { run, job, results, label, next };
}
