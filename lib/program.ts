/** The command and its threads are one program, so that one file of bytecode serves both. */
import { workerData } from "node:worker_threads";

if (workerData === "tasks") import("./run/worker.ts");
else import("./cli/main.ts");
