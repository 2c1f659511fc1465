import path from "node:path";
import type { Context } from "aws-lambda";
import { forWorkflow } from "../../lib/cloud/failure.ts";
import type { RunInput, RunProgress } from "../../lib/cloud/protocol.ts";
import type { Next } from "../../lib/engine/state.ts";
import { addressOf } from "../../lib/store/s3-session.ts";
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
      logger.error("Failed", { error });
      throw forWorkflow(error);
    }
  };
}

/** The workflow's state when a round has been planned. */
export function advance({ run, job, results, label }: RunInput, { round, stage, tasks, list }: Next): RunProgress {
  logger.info("Planned", { round, stage, tasks });
  return { run, job, results, label, next: { job, round, stage, tasks, list, listKey: addressOf(list).Key } };
}
