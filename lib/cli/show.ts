import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { InputError } from "../errors.ts";
import type { Result } from "../result.ts";
import type { Call } from "../run/call.ts";
import { isS3 } from "../store/store.ts";
import { type PrintOptions, printResult } from "./print.ts";
import { progressDisplay } from "./progress.ts";

type Start = (
  watch: Pick<Call, "out" | "onProgress" | "signal">,
  use: (result: Result) => Promise<void>,
) => Promise<void>;

/** Shows a run's progress, and then its result. */
export async function showRun({ cloud, ...options }: PrintOptions & { cloud?: boolean }, start: Start): Promise<void> {
  const { out: asked, open, signal } = options;
  if (asked === "") throw new InputError("--out is empty.", "Give a folder's name.");
  if (open && asked && isS3(asked))
    throw new InputError("--open cannot show a report in S3.", "Give --out a local folder.");
  // The browser reads the report later, so a temporary folder must outlive the run.
  const out = asked ?? (open ? fs.mkdtempSync(path.join(os.tmpdir(), "gistar-report-")) : undefined);
  const { onProgress, clear } = progressDisplay({ logStages: cloud });
  try {
    await start({ out, onProgress, signal }, (result) => {
      clear();
      return printResult(result, { ...options, out });
    });
  } finally {
    clear();
    if (out !== asked && out && fs.readdirSync(out).length === 0) fs.rmdirSync(out);
  }
}
