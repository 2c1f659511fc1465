import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { InputError } from "../errors.ts";
import { chooseRunner, type Where } from "../run/choose.ts";
import { type Command, parseSettings } from "../settings/parse.ts";
import { isS3 } from "../store/store.ts";
import { type PrintOptions, printResult } from "./print.ts";
import { progressDisplay } from "./progress.ts";

/** Flags in, one run, text out. The flags that are not named here are the analysis's settings. */
export async function runAnalysis(analysis: Command, inputs: string[], flags: PrintOptions & Where): Promise<void> {
  const { format, out: asked, open, signal, cloud, stack, ...given } = flags;
  const settings = parseSettings({ ...given, analysis });
  const out = asked ?? (open ? temporaryFolder() : undefined);
  if (open && out && isS3(out))
    throw new InputError("--open cannot show a report in S3.", "Give --out a local folder.");
  const run = await chooseRunner({ cloud, stack });
  const { onProgress, clear } = progressDisplay({ logStages: cloud });
  try {
    await run({ inputs, settings, out, onProgress, signal }, (result) => {
      clear();
      return printResult(result, { format, out, open, signal });
    });
  } finally {
    clear();
    if (asked === undefined && out && fs.readdirSync(out).length === 0) fs.rmdirSync(out);
  }
}

/** It outlives the run, since the browser reads the report later. */
function temporaryFolder(): string {
  return fs.mkdtempSync(path.join(os.tmpdir(), "gistar-report-"));
}
