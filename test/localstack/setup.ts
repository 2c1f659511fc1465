import type { TestProject } from "vitest/node";
import { deployStack } from "../../localstack/deploy.ts";
import { startLocalStack } from "../../localstack/server.ts";

declare module "vitest" {
  interface ProvidedContext {
    endpoint: string;
  }
}

export default async function setup(project: TestProject) {
  const { endpoint, stop } = await startLocalStack({ port: 0, notify: console.error });
  try {
    await deployStack(endpoint, { readableBuckets: "shared-data" });
  } catch (error) {
    await stop();
    throw error;
  }
  project.provide("endpoint", endpoint);
  return stop;
}
