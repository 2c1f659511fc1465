import { chooseRunner, type Where } from "../run/choose.ts";
import { type Command, parseSettings } from "../settings/parse.ts";
import type { PrintOptions } from "./print.ts";
import { showRun } from "./show.ts";

/** Flags in, one run, text out. The flags that are not named here are the analysis's settings. */
export async function runAnalysis(analysis: Command, inputs: string[], flags: PrintOptions & Where): Promise<void> {
  const { format, out, open, signal, cloud, stack, ...given } = flags;
  const settings = parseSettings({ ...given, analysis });
  const run = await chooseRunner({ cloud, stack });
  await showRun({ format, out, open, signal, cloud }, (watch, use) =>
    run({ inputs, settings, mayBlock: true, ...watch }, use),
  );
}
