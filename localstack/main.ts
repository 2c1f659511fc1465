/** `npm run localstack [-- --port N]`: LocalStack with the stack deployed, until interrupted. */
import { parseArgs } from "node:util";
import { InputError, toRecord } from "../lib/errors.ts";
import { deployStack } from "./deploy.ts";
import { clientVariables } from "./environment.ts";
import { startLocalStack } from "./server.ts";

const DEFAULT_PORT = "4566";

function askedPort(): number {
  const { port } = parseArgs({ options: { port: { type: "string", default: DEFAULT_PORT } } }).values;
  if (/^\d+$/.test(port) && Number(port) < 2 ** 16) return Number(port);
  throw new InputError(`--port cannot be ${port}.`, "Give a number up to 65535, or 0 for any free port.");
}

async function serve(): Promise<never> {
  const { endpoint, ended } = await startLocalStack({ port: askedPort(), notify: console.error });
  console.error(`LocalStack is at ${endpoint}. Deploying the stack with the CDK.`);
  const { BucketName } = await deployStack(endpoint);
  console.log("unset AWS_PROFILE AWS_SESSION_TOKEN");
  for (const [name, value] of Object.entries(clientVariables(endpoint))) console.log(`export ${name}=${value}`);
  console.log(`Ready. Upload to s3://${BucketName}/input/, or run a command with --cloud. Ctrl-C stops it.`);
  throw new Error(`LocalStack ended:\n${await ended}`);
}

// Exiting ends the processes that were started and removes their folders.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(0));
await serve().catch((error: unknown) => {
  console.error(error instanceof InputError ? error.message : toRecord(error).cause);
  process.exit(error instanceof InputError ? 2 : 1);
});
