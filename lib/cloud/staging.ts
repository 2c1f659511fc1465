/** Puts a call's local files where the stack can read them, each under the hash of its content. */
import { createHash } from "node:crypto";
import path from "node:path";
import type { JobRequest } from "../engine/plan.ts";
import { InputError } from "../errors.ts";
import { withCompanions } from "../input/contents.ts";
import { resolveInputs } from "../input/resolve.ts";
import type { InputRequest } from "../input/table.ts";
import { locationsIn } from "../settings/parse.ts";
import { fileStore } from "../store/files.ts";
import { isS3, type StoredObject } from "../store/store.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { heed } from "../util/interruption.ts";
import { sum } from "../util/numbers.ts";
import type { Deployment } from "./deployment.ts";
import { PREFIX } from "./layout.ts";
import type { Submission } from "./protocol.ts";

/** An older copy is uploaded again, since the bucket could expire it in the middle of the run. */
const TRUSTED_MS = 24 * 3_600_000;
const FILES_AT_ONCE = 8;
/** A large file keeps several parts in memory, and fills the line by itself. */
const LARGE_BYTES = 8e6;
const READ_BYTES = 2 ** 20;

interface UploadProgress {
  tasksDone: number;
  tasks: number;
  bytesDone: number;
  bytes: number;
}

interface Staging extends Pick<Deployment, "store" | "bucket"> {
  onProgress?(progress: UploadProgress): void;
  signal?: AbortSignal;
}

/** The request's inputs and settings, with a staged copy in place of every local file. */
export async function stageRequest(
  request: JobRequest,
  staging: Staging,
): Promise<Pick<Submission, "inputs" | "settings">> {
  const files = new Map<string, StoredObject>();
  const warnings: string[] = [];
  async function expand(requests: InputRequest[]): Promise<InputRequest[]> {
    const expanded: InputRequest[] = [];
    for (const group of groupByPlace(requests)) {
      if (isS3(group[0].location)) {
        expanded.push(...group);
        continue;
      }
      for (const { name, warnings: own = [], ...file } of await resolveInputs(fileStore, group)) {
        warnings.push(...own);
        files.set(file.location, file);
        expanded.push({ location: file.location, name });
      }
    }
    return expanded;
  }

  const inputs = await expand(request.inputs);
  const settings: Record<string, unknown> = { ...request.settings, cache: request.cache && request.settings.cache };
  const named = new Map<string, InputRequest[]>();
  for (const [name, value] of locationsIn(request.settings)) {
    if (Array.isArray(value)) named.set(name, await expand(value.map((location) => ({ location }))));
    else if (!isS3(value)) files.set(value, await oneFile(value));
  }

  const copies = await stageFiles([...files.values()], staging);
  const staged = (location: string): string => copies.get(location)?.location ?? location;
  for (const [name] of locationsIn(request.settings)) {
    settings[name] = named.get(name)?.map(({ location }) => staged(location)) ?? staged(String(settings[name]));
  }
  const [first, ...others] = inputs.map((input) => {
    const copy = copies.get(input.location);
    return copy ? { name: input.name, location: copy.location, version: copy.version } : input;
  });
  return { inputs: [{ ...first, warnings }, ...others], settings };
}

/** Runs of neighbours that are all local or all in S3. */
function groupByPlace(requests: InputRequest[]): InputRequest[][] {
  const groups: InputRequest[][] = [];
  requests.forEach((request, index) => {
    if (index === 0 || isS3(request.location) !== isS3(requests[index - 1].location)) groups.push([]);
    groups[groups.length - 1].push(request);
  });
  return groups;
}

async function oneFile(location: string): Promise<StoredObject> {
  const file = await fileStore.stat(location);
  if (!file) throw new InputError(`There is no file ${location}.`, "Check its path.");
  return file;
}

/** The copy of each file, by the file's location. */
async function stageFiles(named: StoredObject[], staging: Staging): Promise<Map<string, StoredObject>> {
  const { store, bucket, signal, onProgress } = staging;
  const groups = await mapConcurrently(named, FILES_AT_ONCE, (file) => withCompanions(fileStore, file));
  const files = groups.flat();
  const locations = await chooseLocations(groups, `s3://${bucket}/${PREFIX.staged}`, signal);
  const copies = new Map<string, StoredObject>();
  await mapConcurrently(files, 4 * FILES_AT_ONCE, async (file, index) => {
    signal?.throwIfAborted();
    const copy = await store.stat(locations[index]);
    if (copy?.size === file.size && Date.now() - copy.modified.getTime() < TRUSTED_MS) copies.set(file.location, copy);
  });

  const uploads = files.flatMap((file, index) => (copies.has(file.location) ? [] : [{ file, to: locations[index] }]));
  const bytes = sum(uploads.map(({ file }) => file.size));
  const progress: UploadProgress = { tasksDone: 0, tasks: uploads.length, bytesDone: 0, bytes };
  function advance(field: "tasksDone" | "bytesDone", by: number): void {
    progress[field] += by;
    onProgress?.({ ...progress });
  }
  async function upload({ file, to }: (typeof uploads)[number]): Promise<void> {
    const sink = await store.create(to, { size: file.size });
    const stop = (): unknown => sink.discard();
    signal?.addEventListener("abort", stop);
    try {
      for await (const chunk of contentOf(file, signal)) {
        await sink.write(chunk);
        advance("bytesDone", chunk.length);
      }
      await sink.commit();
    } finally {
      signal?.removeEventListener("abort", stop);
      await sink.discard();
    }
    const copy = await store.stat(to);
    if (!copy) throw new Error(`${to} is missing. Something removed it just after its upload.`);
    copies.set(file.location, copy);
    advance("tasksDone", 1);
  }
  const small = uploads.filter(({ file }) => file.size < LARGE_BYTES);
  await mapConcurrently(small, FILES_AT_ONCE, upload);
  for (const each of uploads) if (each.file.size >= LARGE_BYTES) await upload(each);
  return copies;
}

/** A copy keeps its file's name, which can say what period it holds, and its companions. Twin files stay two inputs. */
async function chooseLocations(groups: StoredObject[][], folder: string, signal?: AbortSignal): Promise<string[]> {
  const seen = new Map<string, number>();
  const locations = await mapConcurrently(groups, 1, async (files) => {
    const hash = createHash("sha256");
    for (const file of files) for await (const chunk of contentOf(file, signal)) hash.update(chunk);
    const digest = hash.digest("hex").slice(0, 32);
    const twins = seen.get(digest) ?? 0;
    seen.set(digest, twins + 1);
    return files.map(({ location }) => `${folder}${digest}${twins > 0 ? `-${twins}` : ""}/${path.basename(location)}`);
  });
  return locations.flat();
}

/** Each chunk is overwritten by the next. Throws at the end if the file has changed since it was found. */
async function* contentOf(file: StoredObject, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(Math.min(READ_BYTES, file.size));
  const stream = fileStore.open(file, 0);
  try {
    for (let length = await stream.read(buffer); length > 0; length = await stream.read(buffer)) {
      await heed(signal);
      yield buffer.subarray(0, length);
    }
  } finally {
    await stream.close();
  }
}
