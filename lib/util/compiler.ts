/**
 * Node ends by waiting for V8's background compiles. One that needs a garbage collection waits in turn for the main
 * thread, and the process never ends (https://github.com/nodejs/node/issues/54918). V8's own wait for them lets them
 * allocate meanwhile, so it is made first. It takes the time that Node's would have.
 */
import { setFlagsFromString } from "node:v8";
import { runInThisContext } from "node:vm";

const WAIT = "%WaitForBackgroundOptimization()";

/** Returns when no compile is under way. */
export function awaitCompiles(): void {
  // The flag is left as it was: the program may have been started with it.
  if (ran(WAIT)) return;
  setFlagsFromString("--allow-natives-syntax");
  ran(WAIT);
  setFlagsFromString("--no-allow-natives-syntax");
}

function ran(code: string): boolean {
  try {
    runInThisContext(code);
    return true;
  } catch {
    return false;
  }
}

/** Lets the program end, by itself or by `process.exit`, whatever the work just done has left to compile. */
export function awaitCompilesSoon(): void {
  // By the next turn, the caller has used the result too.
  setImmediate(awaitCompiles);
  process.off("exit", awaitCompiles).on("exit", awaitCompiles);
}
