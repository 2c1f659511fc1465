import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { clientEnvironment, REGION } from "./environment.ts";
import { runProgram, temporaryFolder } from "./processes.ts";

const CHECKOUT = path.join(import.meta.dirname, "..");
const CDK = createRequire(import.meta.url).resolve("aws-cdk/bin/cdk");
const ACCOUNT = "000000000000";
/** Each function at work is a process on this machine. */
const CONCURRENCY = 4;

/**
 * Bootstraps a LocalStack and deploys the app in cdk.json to it, with further `context`. Gives the stack's outputs.
 * `built` is another tree than this one, whose app is then run with no installing or building.
 */
export async function deployStack(
  endpoint: string,
  context: Record<string, string> = {},
  built?: string,
): Promise<Record<string, string>> {
  const { folder, remove } = temporaryFolder(path.join(os.tmpdir(), "gistar-cdk-"));
  const env = {
    ...clientEnvironment(endpoint),
    CDK_HOME: folder,
    CDK_DISABLE_CLI_TELEMETRY: "true",
    CDK_DISABLE_VERSION_CHECK: "1",
    TMPDIR: folder,
  };
  const cdk = (cwd: string, ...args: string[]): Promise<string> =>
    runProgram(process.execPath, [CDK, ...args, "--no-notices", "--no-color"], { cwd, env });
  const assembly = path.join(folder, "cdk.out");
  const outputs = path.join(folder, "outputs.json");
  const settings = Object.entries({ concurrency: CONCURRENCY, ...context }).map(
    (pair) => `--context=${pair.join("=")}`,
  );
  const app = built ? ["--app", "node --import tsx cdk/app.ts"] : [];
  try {
    await Promise.all([
      cdk(folder, "bootstrap", `aws://${ACCOUNT}/${REGION}`),
      cdk(built ?? CHECKOUT, "synth", ...app, "--quiet", "--output", assembly, ...settings),
    ]);
    await cdk(folder, "deploy", "--app", assembly, "--require-approval", "never", "--outputs-file", outputs);
    return JSON.parse(fs.readFileSync(outputs, "utf8")).Gistar;
  } finally {
    remove();
  }
}
