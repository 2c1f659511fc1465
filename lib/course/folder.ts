/** A task's output folder, in the shape that Spark gives it. */
import fs from "node:fs";
import path from "node:path";
import { errorCode, InputError } from "../errors.ts";
import { explained, fileStore } from "../store/files.ts";
import { writeBytes } from "../store/store.ts";
import { quoted } from "../util/words.ts";

const PART = "part-00000.csv";
const SPARK_FILE = /^(\.?(_SUCCESS|part-\d{5}[\w.-]*)(\.crc)?|\.DS_Store)$/;

/** The files of an earlier output in `folder`. Throws if it holds anything else. */
export function earlierOutput(folder: string): string[] {
  const remedy = "Move it away, or choose another name for the output.";
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (errorCode(error) === "ENOENT") return [];
    if (errorCode(error) === "ENOTDIR") throw new InputError(`A file is in the way of the folder ${folder}.`, remedy);
    throw explained(error, folder, "write");
  }
  const foreign = entries.find((entry) => !entry.isFile() || !SPARK_FILE.test(entry.name));
  if (foreign) throw new InputError(`${folder} holds ${quoted(foreign.name)}, which is no earlier output.`, remedy);
  return entries.map(({ name }) => name);
}

export async function writeOutput(folder: string, lines: string[]): Promise<void> {
  const earlier = earlierOutput(folder);
  await writeBytes(fileStore, path.resolve(folder, PART), Buffer.from(lines.map((line) => `${line}\n`).join("")));
  for (const name of earlier) if (name !== PART) fs.rmSync(path.join(folder, name));
  await writeBytes(fileStore, path.resolve(folder, "_SUCCESS"), new Uint8Array());
}
