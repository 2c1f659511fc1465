import fs from "node:fs";
import path from "node:path";
import { RESULT_FILES, type ResultFile } from "../answer.ts";
import { InputError } from "../errors.ts";
import { isS3, type Sink, type Store } from "../store/store.ts";
import { heed } from "../util/interruption.ts";

export interface Destination {
  folder: string;
  signal?: AbortSignal;
}

export type Append = (file: ResultFile, content: string | Uint8Array) => Promise<void>;

/** Lets `fill` write a result's files, and shows none until all are whole. If it fails, the folder is as it was. */
export async function writeResultFolder(
  store: Store,
  { folder, signal }: Destination,
  fill: (append: Append) => Promise<void>,
): Promise<void> {
  const made = isS3(folder) ? [] : checkLocalFolder(folder);
  const sinks = new Map<ResultFile, Sink>();
  try {
    for (const file of RESULT_FILES) sinks.set(file, await store.create(`${folder}/${file}`));
    await fill(async (file, content) => {
      await sinks.get(file)?.write(typeof content === "string" ? Buffer.from(content) : content);
      await heed(signal);
    });
    for (const sink of sinks.values()) await sink.commit();
  } catch (error) {
    await Promise.allSettled([...sinks.values()].map((sink) => sink.discard()));
    for (const each of made) await fs.promises.rmdir(each).catch(() => {});
    throw error;
  }
}

/** Refuses what would stop the commits halfway. Returns the folders that are yet to be made, innermost first. */
function checkLocalFolder(folder: string): string[] {
  for (const file of RESULT_FILES) {
    const location = path.join(folder, file);
    if (fs.existsSync(location) && fs.statSync(location).isDirectory()) {
      throw new InputError(
        `${location} is a folder, so the result cannot go there.`,
        "Move it, or choose another --out.",
      );
    }
  }
  const missing: string[] = [];
  for (let each = path.resolve(folder); !fs.existsSync(each) && !missing.includes(each); each = path.dirname(each)) {
    missing.push(each);
  }
  return missing;
}
