import { absolute } from "../run/call.ts";
import { writeSample } from "../sample/write.ts";
import { anywhereStore } from "../store/anywhere.ts";
import { heed } from "../util/interruption.ts";
import { byteSize, counted } from "../util/words.ts";
import { wholeNumber } from "./flags.ts";
import { note, print } from "./print.ts";

export async function runSample(
  file: string,
  flags: { rows: string; seed: string; signal: AbortSignal },
): Promise<void> {
  const options = { rows: wholeNumber("--rows", flags.rows), seed: wholeNumber("--seed", flags.seed) };
  const sink = file === "-" ? undefined : await anywhereStore().create(absolute(file));
  let size = 0;
  try {
    await writeSample(async (bytes) => {
      await (sink ? sink.write(bytes) : print(bytes, flags.signal));
      size += bytes.length;
      await heed(flags.signal);
    }, options);
    await sink?.commit();
  } finally {
    await sink?.discard();
  }
  const where = sink ? ` to ${file}` : "";
  note(
    `Wrote ${counted(options.rows, "synthetic trip")} (${byteSize(size)})${where}. They are invented, not real data.`,
  );
}
