/** The process: its exit code, and errors as words. */
import { errorCode, InputError } from "../errors.ts";
import { runProgram } from "./commands.ts";
import { endWhenPrinted, listenForSignals } from "./ending.ts";
import { note } from "./print.ts";

const signal = listenForSignals();

// A failed write is reported to the code that made it.
process.stdout.on("error", () => {});
process.stderr.on("error", () => {});

async function report(error: unknown): Promise<void> {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  if (signal.aborted) {
    if (error !== signal.reason && (error as Error).name === "AbortError" && !errorCode(error)) note(message);
    return;
  }
  // Whoever was reading, such as head, has had enough.
  if (errorCode(error) === "EPIPE") return;
  process.exitCode = error instanceof InputError ? 2 : 1;
  const trace = process.env.GISTAR_DEBUG && stack && (await import("../util/stack.ts")).inSources(stack);
  note(`gistar: ${trace || message}`);
}

runProgram(process.argv.slice(2), signal)
  .catch(report)
  .then(() => endWhenPrinted(signal));
