/** What the submit function makes of its two kinds of payload: an upload's event, and a call from `--cloud`. */
import path from "node:path";
import * as z from "zod/mini";
import type { JobRequest } from "../engine/plan.ts";
import { InputError } from "../errors.ts";
import { isClutter, isShapefilePart } from "../input/detect/non-tables.ts";
import { parseSettings } from "../settings/parse.ts";
import type { S3Store } from "../store/s3.ts";
import { liesIn, readJson } from "../store/store.ts";
import { grouped } from "../util/words.ts";
import { checkLocations } from "./confine.ts";
import { namedBy } from "./entries.ts";
import { settingsFor } from "./folder-settings.ts";
import { countsLocation, PREFIX, placeRun } from "./layout.ts";
import type { StackConfig, StagedSubmission, Submission } from "./protocol.ts";
import { type RunRequest, seriesOf } from "./series.ts";

const LABEL_LENGTH = 1_100;

const inputRequest = z.object({
  location: z.string(),
  name: z.optional(z.string()),
  version: z.optional(z.string()),
  warnings: z.optional(z.array(z.string())),
});

const submission: z.ZodMiniType<Submission> = z.object({
  time: z.iso.datetime(),
  id: z.string(),
  inputs: z.array(inputRequest).check(z.minLength(1)),
  settings: z.record(z.string(), z.unknown()),
  command: z.optional(z.string()),
});

const stagedSubmission: z.ZodMiniType<StagedSubmission> = z.object({ staged: z.string() });

/** The parts that matter of EventBridge's "Object Created". */
const uploadEvent = z.object({
  time: z.iso.datetime({ offset: true }),
  detail: z.object({
    bucket: z.object({ name: z.string() }),
    object: z.object({ key: z.string(), size: z.number(), etag: z.string(), sequencer: z.optional(z.string()) }),
    "request-id": z.optional(z.string()),
  }),
});

function checked<T>(schema: z.ZodMiniType<T>, payload: unknown): T {
  const result = z.safeParse(schema, payload);
  if (result.success) return result.data;
  throw new InputError(
    `The submit function cannot read its payload, at ${result.error.issues[0].path.join(".") || "its start"}.`,
    "Start runs with an upload or with --cloud, from the version of gistar that was deployed.",
  );
}

/** Throws for wrong settings, since the caller is waiting to hear of them. */
export async function requestFromCall(store: S3Store, payload: unknown, config: StackConfig): Promise<RunRequest> {
  const location = z.safeParse(stagedSubmission, payload).data?.staged;
  const whole = location === undefined ? payload : await readJson(store, location);
  const { time, id, inputs, settings, command } = checked(submission, whole);
  const request: JobRequest = { inputs, settings: parseSettings(settings), wantsScene: true, command };
  if (request.settings.cache !== undefined) request.cache = countsLocation(config.bucket);
  checkLocations(request, config);
  const [first, ...others] = inputs;
  const more = others.length > 0 ? ` and ${grouped(others.length)} more` : "";
  const label = (first.name ?? first.location).slice(-LABEL_LENGTH) + more;
  // Apart from the uploads' folders, where a script may be waiting for the run of an upload of the same name.
  const folder = `_cloud/${path.posix.basename(first.location)}`;
  const input = placeRun(config.bucket, { time, identity: [id], folder, label });
  // The caller sees the result.
  return { input, request: { ...request, notify: "never", series: [input] } };
}

export interface Upload {
  /** The runs on the object alone. */
  series: RunRequest[];
  /** The key of a watched folder that it lies in. */
  folder?: string;
}

/** Undefined for an object that starts nothing. */
export async function readUpload(store: S3Store, payload: unknown, config: StackConfig): Promise<Upload | undefined> {
  const { time, detail } = checked(uploadEvent, payload);
  const { bucket } = config;
  if (detail.bucket.name !== bucket || detail.object.size === 0) return undefined;
  const version = `"${detail.object.etag.replaceAll('"', "")}"`;
  const key = await trueKey(store, { bucket, spelt: detail.object.key, version, time });
  const below = key.slice(PREFIX.input.length);
  if (!key.startsWith(PREFIX.input) || key.endsWith("/") || isClutter(below)) return undefined;

  const location = `s3://${bucket}/${key}`;
  const { folder, entries } = await settingsFor(store, key, config);
  if (liesIn(location, namedBy(entries))) return undefined;
  const own = isShapefilePart(key) ? [] : entries.filter(({ scope }) => scope === "file");
  const origin = { time, identity: [detail.object, detail["request-id"]], folder: below, label: key };
  return {
    series: seriesOf(own, { ...origin, bucket, inputs: [{ location, version }] }),
    folder: entries.some(({ scope }) => scope === "folder") ? folder : undefined,
  };
}

/**
 * Events spell a key as a form does, percent-encoded or as it is, by their source. Where these readings differ, the
 * object that has the event's ETag and is nearest to its time decides.
 */
async function trueKey(
  store: S3Store,
  { bucket, spelt, version, time }: Record<"bucket" | "spelt" | "version" | "time", string>,
): Promise<string> {
  const keys = [...new Set([decoded(spelt.replaceAll("+", " ")) ?? spelt, decoded(spelt) ?? spelt, spelt])];
  if (keys.length === 1) return spelt;
  const possible = keys.filter((key) => Buffer.byteLength(key) <= 1024);
  const objects = await Promise.all(possible.map((key) => store.stat(`s3://${bucket}/${key}`)));
  const [best] = objects
    .flatMap((object, index) => (object ? [{ ...object, key: possible[index] }] : []))
    .map((object) => ({ ...object, lag: Math.abs(object.modified.getTime() - Date.parse(time)) }))
    .sort((a, b) => Number(b.version === version) - Number(a.version === version) || a.lag - b.lag);
  return best?.key ?? keys[0];
}

function decoded(key: string): string | undefined {
  try {
    return decodeURIComponent(key);
  } catch {
    return undefined;
  }
}
