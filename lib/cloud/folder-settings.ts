/** What an upload starts: the runs of the nearest `gistar.json`, over the stack's defaults. */
import path from "node:path";
import { type ErrorRecord, InputError, toRecord } from "../errors.ts";
import { COMMANDS, type Command, describeSettings, locationsIn, parseSettings } from "../settings/parse.ts";
import type { Settings } from "../settings/schema.ts";
import { isS3, type Store } from "../store/store.ts";
import { byteSize, listed, quoted } from "../util/words.ts";
import { PREFIX, SETTINGS_FILE } from "./layout.ts";
import { NOTIFY, type Notify, type StackConfig } from "./protocol.ts";

const LARGEST_BYTES = 100_000;
const EXAMPLE = '{ "analysis": "hotspots", "step": "1h" }';
const MOST_ANALYSES = 20;
const SCOPES = ["file", "folder"] as const;
const SETTLE_SECONDS = { usual: 10, most: 3_600 };

type Given = Record<string, unknown>;
type Stack = Pick<StackConfig, "bucket" | "defaults">;

/** The keys that are no settings of an analysis. */
export interface Watching {
  /** "folder" runs on every input in the folder of the `gistar.json`, and "file" on the upload alone. */
  scope: (typeof SCOPES)[number];
  notify: Notify;
  /** For how many seconds a folder must stay the same before its run begins. */
  settle: number;
}

/** One run for each upload. Nobody waits on an upload, so wrong settings make a run too, which fails like any other. */
export type Entry = Watching & ({ settings: Settings } | { error: ErrorRecord });

export interface FolderSettings {
  /** The key of the folder that they are for, such as `input/cases/`. */
  folder: string;
  entries: Entry[];
}

/** The stack's defaults, in which no key is passed over. Their paths are taken from the bucket's root. */
export function defaultEntries({ bucket, defaults }: Stack): Entry[] {
  return entriesOf(defaults, { bucket, defaults: {} }, []);
}

export async function settingsFor(store: Store, key: string, stack: Stack): Promise<FolderSettings> {
  for (const folders = key.split("/").slice(0, -1); folders.length > 0; folders.pop()) {
    const folder = `${folders.join("/")}/`;
    const location = `s3://${stack.bucket}/${folder}${SETTINGS_FILE}`;
    const found = await store.tail(location, LARGEST_BYTES);
    if (!found) continue;
    let entries: Entry[];
    try {
      entries = entriesOf(decodeSettings(found.bytes, found.object.size), stack, folders);
    } catch (error) {
      entries = [failing(error, {})];
    }
    return { folder, entries: entries.map((entry) => ("error" in entry ? namingFile(entry, location) : entry)) };
  }
  return { folder: PREFIX.input, entries: defaultEntries(stack) };
}

/** The zones, masks, names and other sides that some entries name. They are not the folder's events. */
export function namedBy(entries: Entry[]): string[] {
  return entries
    .flatMap((entry) => ("settings" in entry ? locationsIn(entry.settings) : []))
    .flatMap(([, value]) => value);
}

function namingFile(entry: Entry & { error: ErrorRecord }, location: string): Entry {
  const { name, cause, remedy } = entry.error;
  return {
    ...entry,
    error: { name, cause: `${location}: ${cause}`, remedy: `${remedy} Then upload the input again.` },
  };
}

/** It keeps the scope, so that a burst of uploads still fails only once. */
function failing(error: unknown, { scope }: Given, part = ""): Entry {
  if (!(error instanceof InputError)) throw error;
  const record = { ...toRecord(error), cause: part + error.problem };
  return { scope: scope === "folder" ? scope : "file", notify: "always", settle: SETTLE_SECONDS.usual, error: record };
}

function entriesOf(own: Given, stack: Stack, folders: string[]): Entry[] {
  const { analyses: usual, ...defaults } = stack.defaults;
  const { analyses, ...shared } = own;
  // A file that names an analysis means that one, and not the stack's several.
  const isOwn = analyses !== undefined || shared.analysis !== undefined;
  const list = (isOwn ? analyses : usual) ?? [{}];
  if (!Array.isArray(list) || list.length === 0 || list.length > MOST_ANALYSES || !list.every(isObject)) {
    const example = '[{ "analysis": "areas" }, { "analysis": "anomalies" }]';
    const error = new InputError(`analyses is not a list of 1 to ${MOST_ANALYSES} objects.`, `Write it as ${example}.`);
    return [failing(error, { ...defaults, ...shared })];
  }
  const namesOf = (entry: Given): string[] => settingNames(analysisOf(defaults, shared, entry));
  const ofAny = new Set(list.flatMap(namesOf));
  return list.map((entry: Given, index) => {
    // A key beside `analyses` is for those that have it, and a mistake only if none does.
    const ofThis = namesOf(entry);
    const suited = Object.fromEntries(
      Object.entries(shared).filter(([name]) => ofThis.includes(name) || !ofAny.has(name)),
    );
    const [beneath, above] = isOwn ? [defaults, { ...suited, ...entry }] : [{ ...defaults, ...entry }, suited];
    const { scope, notify, settle, ...settings } = above;
    try {
      const watching = watchingOf({ ...beneath, ...above });
      const laid = parseSettings(layOver(settings, beneath));
      return { ...watching, settings: placeFiles(laid, stack.bucket, (name) => (name in settings ? folders : [])) };
    } catch (error) {
      return failing(error, { ...beneath, ...above }, list.length > 1 ? `In analysis ${index + 1}, ` : "");
    }
  });
}

function watchingOf({ scope, notify, settle }: Given): Watching {
  function oneOf<T>(name: string, value: unknown, values: readonly T[]): T {
    if (values.includes((value ?? values[0]) as T)) return (value ?? values[0]) as T;
    const choices = values.map((each) => JSON.stringify(each));
    throw new InputError(`${name} cannot be ${JSON.stringify(value).slice(0, 80)}.`, `Give ${listed(choices, "or")}.`);
  }
  const seconds = (settle ?? SETTLE_SECONDS.usual) as number;
  if (!Number.isInteger(seconds) || seconds < 0 || seconds > SETTLE_SECONDS.most) {
    const problem = `settle cannot be ${JSON.stringify(settle).slice(0, 80)}.`;
    throw new InputError(problem, `Give a whole number of seconds from 0 to ${SETTLE_SECONDS.most}.`);
  }
  return { scope: oneOf("scope", scope, SCOPES), notify: oneOf("notify", notify, NOTIFY), settle: seconds };
}

function isObject(value: unknown): value is Given {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function decodeSettings(bytes: Uint8Array, size: number): Given {
  const remedy = `Write one JSON object, such as ${EXAMPLE}.`;
  if (size > LARGEST_BYTES) throw new InputError(`It has ${byteSize(size)}, too much for settings.`, remedy);
  // Windows PowerShell redirects into UTF-16.
  const text = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
  let given: unknown;
  try {
    given = JSON.parse(text);
  } catch (error) {
    throw new InputError(`It is not JSON (${toRecord(error).cause}).`, remedy);
  }
  if (isObject(given)) return given;
  throw new InputError("It is not a JSON object.", remedy);
}

/** A default that the chosen analysis lacks is left out: `bbox` is no mistake in a folder that asks for `zones`. */
function layOver(own: Given, defaults: Given): Given {
  const analysis = analysisOf(defaults, own);
  const inherited = settingNames(analysis).flatMap((name) => (name in defaults ? [[name, defaults[name]]] : []));
  return { ...Object.fromEntries(inherited), ...own, analysis };
}

/** The last that names one decides. */
function analysisOf(...layers: Given[]): Command {
  return (layers.findLast(({ analysis }) => analysis !== undefined && analysis !== null)?.analysis ??
    "hotspots") as Command;
}

function settingNames(analysis: Command): string[] {
  return COMMANDS.includes(analysis) ? describeSettings(analysis).map(({ name }) => name) : [];
}

/** Makes each path an S3 location: from the bucket's root if it begins with a slash, else from its setting's folders. */
function placeFiles(settings: Settings, bucket: string, foldersOf: (setting: string) => string[]): Settings {
  const placed: Given = { ...settings };
  for (const [name, value] of locationsIn(settings)) {
    const place = (typed: string): string => placeFile(typed, bucket, foldersOf(name));
    placed[name] = Array.isArray(value) ? value.map(place) : place(value);
  }
  return placed as Settings;
}

function placeFile(typed: string, bucket: string, folders: string[]): string {
  if (isS3(typed)) return typed;
  const key = path.posix.join(...(typed.startsWith("/") ? ["."] : folders), typed);
  if (key.split("/")[0] !== "..") return `s3://${bucket}/${key}`;
  throw new InputError(`${quoted(typed)} leads out of the bucket.`, "Give a path within it, or an s3:// location.");
}
