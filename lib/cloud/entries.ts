/** The runs that one `gistar.json` asks for, laid over the stack's defaults. */
import path from "node:path";
import * as z from "zod/mini";
import { type ErrorRecord, InputError, toRecord } from "../errors.ts";
import { choice, wholeNumber } from "../options/option.ts";
import { COMMANDS, type Command, describeSettings, locationsIn, parseSettings } from "../settings/parse.ts";
import type { Settings } from "../settings/schema.ts";
import { isS3 } from "../store/store.ts";
import { quoted } from "../util/words.ts";
import { NOTIFY, type Notify, type StackConfig } from "./protocol.ts";

const MOST_ANALYSES = 20;
const USUAL_SETTLE = 10;

const WATCHING = {
  scope: z.prefault(choice(["file", "folder"]), "file"),
  notify: z.prefault(choice(NOTIFY), "always"),
  settle: z.prefault(wholeNumber(0, 3_600), USUAL_SETTLE),
};
const EXPECTED = {
  scope: '"file" or "folder"',
  notify: '"always", "significant" or "never"',
  settle: "a whole number of seconds from 0 to 3600",
};

export type Given = Record<string, unknown>;
export type Stack = Pick<StackConfig, "bucket" | "defaults">;

/** The keys that are no settings of an analysis. */
export interface Watching {
  /** "folder" runs on every input in the folder of the `gistar.json`, and "file" on the upload alone. */
  scope: "file" | "folder";
  notify: Notify;
  /** For how many seconds a folder must stay the same before its run begins. */
  settle: number;
}

/** One run for each upload. Nobody waits on an upload, so wrong settings make a run too, which fails like any other. */
export type Entry = Watching & ({ settings: Settings } | { error: ErrorRecord });

/** The stack's defaults, in which no key is passed over. Their paths are taken from the bucket's root. */
export function defaultEntries({ bucket, defaults }: Stack): Entry[] {
  return entriesOf(defaults, { bucket, defaults: {} }, []);
}

/** The zones, masks, names and other sides that some entries name. They are not the folder's events. */
export function namedBy(entries: Entry[]): string[] {
  return entries
    .flatMap((entry) => ("settings" in entry ? locationsIn(entry.settings) : []))
    .flatMap(([, value]) => value);
}

/** It keeps the scope, so that a burst of uploads still fails only once. */
export function failing(error: unknown, { scope }: Given, part = ""): Entry {
  if (!(error instanceof InputError)) throw error;
  const record = { ...toRecord(error), cause: part + error.problem };
  return {
    scope: z.safeParse(WATCHING.scope, scope).data ?? "file",
    notify: "always",
    settle: USUAL_SETTLE,
    error: record,
  };
}

/** `folders` are those of the file that `own` comes from. */
export function entriesOf(own: Given, stack: Stack, folders: string[]): Entry[] {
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
      return failing(error, { ...beneath, ...above }, list.length > 1 ? `analysis ${index + 1}: ` : "");
    }
  });
}

function watchingOf(given: Given): Watching {
  const known = Object.fromEntries(Object.keys(WATCHING).map((name) => [name, given[name] ?? undefined]));
  const result = z.safeParse(z.object(WATCHING), known);
  if (result.success) return result.data;
  const name = result.error.issues[0].path[0] as keyof Watching;
  throw new InputError(`${name} cannot be ${JSON.stringify(given[name]).slice(0, 80)}.`, `Give ${EXPECTED[name]}.`);
}

export function isObject(value: unknown): value is Given {
  return typeof value === "object" && value !== null && !Array.isArray(value);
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
