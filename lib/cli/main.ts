/** The process: its signals, its exit code, and errors as words. */
import { errorCode, InputError } from "../errors.ts";
import { printable } from "../output/printable.ts";
import { runProgram } from "./commands.ts";

const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 };

const interruption = new AbortController();
for (const [name, number] of Object.entries(SIGNALS)) {
  process.on(name, () => {
    // The first lets the run tidy up. After a second, only the handlers of "exit" do.
    if (interruption.signal.aborted) process.exit();
    process.exitCode = 128 + number;
    interruption.abort();
  });
}

// A failed write is reported to the code that made it.
process.stdout.on("error", () => {});
process.stderr.on("error", () => {});

function report(error: unknown): void {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  if (interruption.signal.aborted) {
    if (error !== interruption.signal.reason && (error as Error).name === "AbortError" && !errorCode(error))
      say(message);
    return;
  }
  // Whoever was reading, such as head, has had enough.
  if (errorCode(error) === "EPIPE") return;
  process.exitCode = error instanceof InputError ? 2 : 1;
  say(`gistar: ${(process.env.GISTAR_DEBUG && stack) || message}`);
}

function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

runProgram(process.argv.slice(2), interruption.signal).catch(report);
