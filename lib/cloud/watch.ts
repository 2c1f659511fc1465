/**
 * Keeps the runs over a folder in step with its content, one series at a time.
 *
 * A small object says which series has the folder, or else what the last one covered, and changes only by conditional
 * writes. An upload that finds the folder taken does nothing, since the series looks at the folder again after it has let
 * go. So no upload is missed, however events and runs interleave.
 */
import { TransientError } from "../errors.ts";
import { isClutter } from "../input/detect/non-tables.ts";
import type { S3Store } from "../store/s3.ts";
import { liesIn } from "../store/store.ts";
import { decodeJson, encodeJson } from "../util/bytes.ts";
import { namedBy } from "./entries.ts";
import { settingsFor } from "./folder-settings.ts";
import { hashOf, PREFIX } from "./layout.ts";
import type { RunInput, RunWaiting, StackConfig, Watch } from "./protocol.ts";
import { type Starter, seriesOf, storeRequests, writeOnce } from "./series.ts";

/** A folder that never stops changing still gets a run after this many waits. */
const MOST_WAITS = 30;
/** Each further attempt means that another function has just changed the lock. */
const ATTEMPTS = 10;
/** Stands for `input/` itself below `results/`. */
const TOP = "_all";

export interface Watcher {
  store: S3Store;
  config: Pick<StackConfig, "bucket" | "defaults">;
  start: Starter;
}

interface Lock {
  series?: RunInput[];
  covered?: Pick<Watch, "settings" | "listing">;
}

async function readLock(
  { store, config }: Watcher,
  folder: string,
): Promise<{ lock: Lock; swap(lock: Lock): Promise<boolean>; version?: string }> {
  const location = `s3://${config.bucket}/${PREFIX.locks}${hashOf(folder)}.json`;
  const found = await store.tail(location);
  const version = found?.object.version;
  const swap = (lock: Lock): Promise<boolean> => store.swap(location, encodeJson(lock), version);
  return { lock: found ? decodeJson<Lock>(found.bytes) : {}, swap, version };
}

/** A hash of the folder's inputs, which changes with every upload. Empty if it has none. */
async function listingOf(
  { store, config }: Omit<Watcher, "start">,
  { folder, except }: Pick<Watch, "folder" | "except">,
): Promise<string> {
  const root = `s3://${config.bucket}/${folder}`;
  const inputs = (await store.list(root)).filter(
    ({ location, size }) => size > 0 && !isClutter(location.slice(root.length)) && !liesIn(location, except),
  );
  return inputs.length === 0 ? "" : hashOf(inputs);
}

/** Sees to it that a run will cover the folder as it is now. Gives the run that is under way, if one is. */
export async function wake(watcher: Watcher, folder: string): Promise<RunInput | undefined> {
  const { store, config, start } = watcher;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const { lock, swap, version } = await readLock(watcher, folder);
    // This also takes up a series whose starter died. One whose runs have all ended was cut off, and holds nothing.
    for (const run of lock.series ?? []) if (await start(run)) return run;

    const found = await settingsFor(store, folder, config);
    const entries = found.entries.filter(({ scope }) => scope === "folder");
    if (found.folder !== folder || entries.length === 0) return undefined;
    const except = namedBy(found.entries);
    const now = { settings: hashOf(entries), listing: await listingOf(watcher, { folder, except }) };
    if (now.listing === "" || hashOf(now) === hashOf(lock.covered ?? null)) return undefined;

    const time = new Date().toISOString();
    const requests = seriesOf(entries, {
      bucket: config.bucket,
      inputs: [{ location: `s3://${config.bucket}/${folder}`, except }],
      watch: { ...now, folder, time, except, settle: Math.max(...entries.map(({ settle }) => settle)) },
      time,
      identity: [folder, now, version, time],
      folder: folder.slice(PREFIX.input.length, -1) || TOP,
      label: folder,
    });
    await storeRequests(store, requests);
    await swap({ series: requests.map(({ input }) => input) });
  }
  throw new TransientError(`Could not start a run over ${folder}, since others kept doing so.`);
}

function listingLocation({ job }: RunInput): string {
  return `${job}/listing.json`;
}

/** For the first run of a series: how to wait for the folder to settle. Undefined once it has. */
export async function waitFor(
  watcher: Omit<Watcher, "start">,
  watch: Watch,
  run: RunInput & Partial<RunWaiting>,
): Promise<RunWaiting["next"] | undefined> {
  const { waits = 0, listing: before = watch.listing } = run.next ?? {};
  const waiting = { stage: "wait", seconds: watch.settle, waits: waits + 1 } as const;
  if (watch.settle > 0 && waits === 0) return { ...waiting, listing: before };
  const listing = await listingOf(watcher, watch);
  if (watch.settle > 0 && listing !== before && waits < MOST_WAITS) return { ...waiting, listing };
  // The runs list the folder after this, so they cover at least as much.
  await writeOnce(watcher.store, listingLocation(run), listing);
  return undefined;
}

/** Lets go of the folder, if this series still has it. One that was stopped has covered nothing. */
export async function release(
  watcher: Watcher,
  { series: [first], watch, isStopped }: { series: RunInput[]; watch: Watch; isStopped: boolean },
): Promise<void> {
  const { lock, swap } = await readLock(watcher, watch.folder);
  if (lock.series?.[0].run !== first.run) return;
  const noted = await watcher.store.tail(listingLocation(first));
  const covered = { settings: watch.settings, listing: noted ? decodeJson<string>(noted.bytes) : watch.listing };
  await swap(isStopped ? {} : { covered });
}
