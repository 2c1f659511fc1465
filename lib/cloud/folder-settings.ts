/** The settings for an upload: those of the nearest `gistar.json`, over the stack's defaults. */
import path from "node:path";
import { InputError, toRecord } from "../errors.ts";
import { COMMANDS, type Command, describeSettings, locationsIn, parseSettings } from "../settings/parse.ts";
import type { Settings } from "../settings/schema.ts";
import { isS3, type Store } from "../store/store.ts";
import { byteSize, quoted } from "../util/words.ts";
import { SETTINGS_FILE } from "./layout.ts";
import type { StackConfig } from "./protocol.ts";

const LARGEST_BYTES = 100_000;
const EXAMPLE = '{ "analysis": "hotspots", "step": "1h" }';

type Given = Record<string, unknown>;

/** The stack's defaults, checked. Their paths are taken from the bucket's root. */
export function defaultSettings({ bucket, defaults }: Pick<StackConfig, "bucket" | "defaults">): Settings {
  return placeFiles(parseSettings(defaults), bucket, []);
}

export async function settingsFor(store: Store, key: string, { bucket, defaults }: StackConfig): Promise<Settings> {
  const base = defaultSettings({ bucket, defaults });
  for (const folders = key.split("/").slice(0, -1); folders.length > 0; folders.pop()) {
    const location = `s3://${bucket}/${folders.join("/")}/${SETTINGS_FILE}`;
    const found = await store.tail(location, LARGEST_BYTES);
    if (!found) continue;
    try {
      const own = decodeSettings(found.bytes, found.object.size);
      return placeFiles(parseSettings(layOver(own, defaults, base)), bucket, folders);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${location}: ${error.problem}`, `${error.remedy} Then upload the input again.`);
    }
  }
  return base;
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
  if (typeof given === "object" && given !== null && !Array.isArray(given)) return given as Given;
  throw new InputError("It is not a JSON object.", remedy);
}

/** A default that the chosen analysis lacks is left out: `bbox` is no mistake in a folder that asks for `zones`. */
function layOver(own: Given, defaults: Given, placed: Given): Given {
  const analysis = (own.analysis ?? defaults.analysis) as Command;
  const known = COMMANDS.includes(analysis) ? describeSettings(analysis) : [];
  const inherited = known.filter(({ name }) => name in defaults).map(({ name }) => [name, placed[name]]);
  return { ...Object.fromEntries(inherited), ...own, analysis };
}

/** Makes each path an S3 location: from the bucket's root if it begins with a slash, else from `folders`. */
function placeFiles(settings: Settings, bucket: string, folders: string[]): Settings {
  function place(typed: string): string {
    if (isS3(typed)) return typed;
    const key = path.posix.join(...(typed.startsWith("/") ? ["."] : folders), typed);
    if (key.split("/")[0] !== "..") return `s3://${bucket}/${key}`;
    throw new InputError(`${quoted(typed)} leads out of the bucket.`, "Give a path within it, or an s3:// location.");
  }
  const placed: Given = { ...settings };
  for (const [name, value] of locationsIn(settings)) {
    placed[name] = Array.isArray(value) ? value.map(place) : place(value);
  }
  return placed as Settings;
}
