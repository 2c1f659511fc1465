/** What every function knows of its stack. A warm function keeps these, and with them its connections. */
import { Logger } from "@aws-lambda-powertools/logger";
import { confinedStore } from "../../lib/cloud/confine.ts";
import type { StackConfig } from "../../lib/cloud/protocol.ts";
import { s3Store } from "../../lib/store/s3.ts";

export function variable(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`The variable ${name} is not set. The Gistar construct sets it.`);
  return value;
}

export const config: StackConfig = JSON.parse(variable("GISTAR_CONFIG"));

export const store = confinedStore(s3Store(), config);

export const logger = new Logger();
