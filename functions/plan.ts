/** Detects the inputs' layouts and cuts them into the mappers' ranges. */
import { checkLocations } from "../lib/cloud/confine.ts";
import { requestLocation } from "../lib/cloud/layout.ts";
import type { RunInput, StoredRequest } from "../lib/cloud/protocol.ts";
import { cloudCapacity } from "../lib/cloud/sizing.ts";
import { planJob } from "../lib/engine/plan.ts";
import { fromRecord } from "../lib/errors.ts";
import { readJson } from "../lib/store/store.ts";
import { config, store } from "./support/stack.ts";
import { advance, step } from "./support/step.ts";

export const handler = step(async (input: RunInput) => {
  const request = await readJson<StoredRequest>(store, requestLocation(input));
  if ("error" in request) throw fromRecord(request.error);
  checkLocations(request, config);
  const capacity = cloudCapacity(config.concurrency);
  return advance(input, await planJob(store, { job: input.job, request, capacity }));
});
