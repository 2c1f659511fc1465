/** The runs of one upload, or of one state of a folder. They go one after another, so that each finds the counts of the last. */
import type { InputRequest } from "../input/table.ts";
import type { Store } from "../store/store.ts";
import { encodeJson } from "../util/bytes.ts";
import type { Entry } from "./entries.ts";
import { countsLocation, type Origin, placeRun, requestLocation } from "./layout.ts";
import type { RunInput, StoredRequest, Watch } from "./protocol.ts";

/** A run that is about to be started. */
export interface RunRequest {
  input: RunInput;
  request: StoredRequest;
}

/** Starts a run unless it has been started before, and says whether it is running now. */
export type Starter = (input: RunInput) => Promise<boolean>;

interface Subject extends Origin {
  bucket: string;
  inputs: InputRequest[];
  watch?: Watch;
}

export function seriesOf(entries: Entry[], { bucket, inputs, watch, ...origin }: Subject): RunRequest[] {
  const series = entries.map((_, index) =>
    placeRun(bucket, { ...origin, identity: index === 0 ? origin.identity : [origin.identity, index] }),
  );
  return entries.map((entry, index) => {
    const common = { notify: entry.notify, series, watch };
    if ("error" in entry) return { input: series[index], request: { ...common, error: entry.error } };
    const { settings } = entry;
    const isKept = watch !== undefined || entries.length > 1 || settings.cache !== undefined;
    const cache = isKept ? countsLocation(bucket) : undefined;
    return { input: series[index], request: { ...common, inputs, settings, cache, wantsScene: true } };
  });
}

/** Of the same request twice, the first stands. */
export async function storeRequests(store: Store, requests: RunRequest[]): Promise<void> {
  await Promise.all(requests.map(({ input, request }) => writeOnce(store, requestLocation(input), request)));
}

export async function writeOnce(store: Store, location: string, value: unknown): Promise<void> {
  const sink = await store.create(location, { once: true });
  await sink.write(encodeJson(value));
  await sink.commit();
}
