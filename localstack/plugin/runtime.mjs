/** Stands in for Lambda's Node runtime. Its argument is a socket's descriptor: a line of JSON in, one back. */
import fs from "node:fs";
import net from "node:net";
import readline from "node:readline";
import { pathToFileURL } from "node:url";

const { env } = process;

async function loadHandler() {
  const [name, exported] = env._HANDLER.split(".");
  const file = ["mjs", "js", "cjs"].map((extension) => `${name}.${extension}`).find(fs.existsSync);
  return (await import(pathToFileURL(file ?? name)))[exported];
}

async function invoke(invocation) {
  const deadline = Date.now() + 1000 * env.AWS_LAMBDA_FUNCTION_TIMEOUT;
  const context = {
    awsRequestId: invocation["invoke-id"],
    invokedFunctionArn: invocation["invoked-function-arn"],
    functionName: env.AWS_LAMBDA_FUNCTION_NAME,
    functionVersion: env.AWS_LAMBDA_FUNCTION_VERSION,
    memoryLimitInMB: env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE,
    getRemainingTimeInMillis: () => deadline - Date.now(),
  };
  try {
    const handler = await loadHandler();
    return { result: await handler(JSON.parse(invocation.payload || "{}"), context) };
  } catch (error) {
    return { error: { errorType: error.name, errorMessage: error.message, trace: error.stack?.split("\n") } };
  }
}

const socket = new net.Socket({ fd: Number(process.argv[2]) }).on("close", () => process.exit());
for await (const line of readline.createInterface({ input: socket })) {
  socket.write(`${JSON.stringify(await invoke(JSON.parse(line)))}\n`);
}
