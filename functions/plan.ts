/** Lets a folder settle, detects the inputs' layouts and cuts them into ranges. A small run goes on here to its end. */
import { checkLocations } from "../lib/cloud/confine.ts";
import { requestLocation } from "../lib/cloud/layout.ts";
import type { RunInput, RunProgress, RunWaiting, StoredRequest } from "../lib/cloud/protocol.ts";
import { tasksAtOnce } from "../lib/cloud/quota.ts";
import { plannedOnce, proceed } from "../lib/cloud/rounds.ts";
import { cloudCapacity } from "../lib/cloud/sizing.ts";
import { waitFor } from "../lib/cloud/watch.ts";
import { planJob } from "../lib/engine/plan.ts";
import { fromRecord } from "../lib/errors.ts";
import { readJson } from "../lib/store/store.ts";
import { config, store } from "./support/stack.ts";
import { advance, step } from "./support/step.ts";

export const handler = step(async (state: RunInput | RunWaiting): Promise<RunWaiting | RunProgress> => {
  const { run, job } = state;
  const request = await readJson<StoredRequest>(store, requestLocation(state));
  const { watch, series } = request;
  const waiting = watch && series[0].run === run && (await waitFor({ store, config }, watch, state));
  if (waiting) return advance(state, waiting);
  if ("error" in request) throw fromRecord(request.error);
  checkLocations(request, config);
  const first = await plannedOnce(store, `${job}/first.json`, async () =>
    planJob(store, { job, request, capacity: cloudCapacity(await tasksAtOnce(config.concurrency)) }),
  );
  return advance(state, await proceed(store, first));
});
