/** `latest.json`, which names a folder's newest complete results. */
import { TransientError } from "../errors.ts";
import type { S3Store } from "../store/s3.ts";
import { decodeJson } from "../util/bytes.ts";
import type { RunEnded } from "./protocol.ts";

const LATEST_VERSION = 1;
const ATTEMPTS = 10;

export interface LatestResult
  extends Pick<RunEnded, "run" | "analysis" | "results" | "report" | "headline" | "significant"> {
  /** Its place in `analyses`, from 0. */
  entry: number;
  /** It covers every upload from before this time. */
  time: string;
}

/** The first analysis's fields stand at the top too. */
export interface Latest extends LatestResult {
  formatVersion: number;
  analyses: LatestResult[];
}

/** Does nothing if a later series has a result there. `entries` is how many analyses the folder has. */
export async function updateLatest(
  store: S3Store,
  location: string,
  result: LatestResult,
  entries: number,
): Promise<void> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const found = await store.tail(location);
    const known = found ? resultsIn(found.bytes) : [];
    if (known.some(({ time }) => time > result.time)) return;
    const others = known.filter(({ entry }) => entry !== result.entry && entry < entries);
    const analyses = [...others, result].sort((a, b) => a.entry - b.entry);
    const latest: Latest = { formatVersion: LATEST_VERSION, ...analyses[0], analyses };
    if (await store.swap(location, Buffer.from(`${JSON.stringify(latest, null, 2)}\n`), found?.object.version)) return;
  }
  throw new TransientError(`Could not update ${location}, since others kept doing so.`);
}

/** None, if someone has spoilt the file. */
function resultsIn(bytes: Uint8Array): LatestResult[] {
  try {
    return decodeJson<Latest>(bytes).analyses.filter(({ time }) => typeof time === "string");
  } catch {
    return [];
  }
}
