import path from "node:path";
import { earlierOutput, writeOutput } from "../course/folder.ts";
import { parseTasks } from "../course/tasks.ts";
import { InputError } from "../errors.ts";
import { describeRun } from "../output/describe.ts";
import { chooseRunner, type Where } from "../run/choose.ts";
import { isS3 } from "../store/store.ts";
import { note, warn } from "./print.ts";
import { progressDisplay } from "./progress.ts";

/** Nothing is written until every task has its answer. */
export async function runCourse(out: string, words: string[], flags: Where & { signal: AbortSignal }): Promise<void> {
  const { cloud, stack, signal, ...common } = flags;
  const unknown = [out, ...words].find((word) => word.startsWith("--"));
  if (unknown) throw new InputError(`Unknown option '${unknown}'.`, "See gistar course --help.");
  if (isS3(out)) throw new InputError("course cannot write to S3.", "Give a local name for the output.");
  const tasks = parseTasks(words, common);
  const replaces = tasks.flatMap((_, index) => earlierOutput(out + index).map((name) => path.join(out + index, name)));

  const run = await chooseRunner({ cloud, stack });
  const answers: string[][] = [];
  for (const { name, input, settings, lines } of tasks) {
    const { onProgress, clear } = progressDisplay({ logStages: cloud });
    await run({ inputs: [input], settings, replaces, onProgress, signal }, async (result) => {
      clear();
      answers.push(await lines(result));
      for (const warning of result.summary.warnings) warn(warning);
      note(`${name}: ${describeRun(result.summary)}`);
    }).finally(clear);
  }
  for (const [index, lines] of answers.entries()) await writeOutput(out + index, lines);
  note(`Wrote ${tasks.map((_, index) => out + index).join(", ")}`);
}
