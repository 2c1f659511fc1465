/** How the process ends: when its work is done, or soon after a signal. */
import { awaitCompiles } from "../util/compiler.ts";

const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 };

/** How long an interrupted run has to tidy up. */
const GRACE_MS = 1200;

/** The first signal aborts what is returned. At a second, or after the grace, only the handlers of "exit" tidy up. */
export function listenForSignals(): AbortSignal {
  const interruption = new AbortController();
  for (const [name, number] of Object.entries(SIGNALS)) {
    process.on(name, () => {
      if (interruption.signal.aborted) return exit(name);
      process.exitCode = 128 + number;
      setTimeout(exit, GRACE_MS, name);
      interruption.abort();
    });
  }
  return interruption.signal;
}

/** Exits once what has been printed is taken. */
export async function endWhenPrinted(signal: AbortSignal): Promise<void> {
  // An interrupted answer is incomplete anyway, and its reader may have stopped reading.
  for (const stream of signal.aborted ? [process.stderr] : [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write("", resolve));
  }
  if (!isReadPending()) exit();
}

/** Such as of a named pipe that nobody writes to. Node cannot exit before it returns. */
function isReadPending(): boolean {
  return process.getActiveResourcesInfo().includes("FSReqCallback");
}

function exit(signalName?: string): void {
  // Last of the handlers, so that no code runs afterwards that could start another compile.
  process.on("exit", () => {
    for (const name of Object.keys(SIGNALS)) process.removeAllListeners(name);
    if (signalName && isReadPending()) process.kill(process.pid, signalName);
    awaitCompiles();
  });
  process.exit();
}
