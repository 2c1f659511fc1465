/** The command and its threads are one program, so that one file of bytecode serves both. */
import { THREAD_ARGUMENT } from "./assets.ts";

if (process.argv[2] === THREAD_ARGUMENT) import("./run/worker.ts");
else import("./cli/main.ts");
