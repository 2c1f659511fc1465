/** The command and its threads are one program, so that a run of the command makes bytecode for either. */
import { THREAD_ARGUMENT } from "./assets.ts";

if (process.argv[2] === THREAD_ARGUMENT) import("./run/worker.ts");
else import("./cli/main.ts");
