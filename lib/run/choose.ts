import { DEFAULT_STACK } from "../cloud/protocol.ts";
import { InputError } from "../errors.ts";
import type { Runner } from "./call.ts";
import { runLocally } from "./local.ts";

export interface Where {
  /** Run on the deployed workflow. Local inputs are uploaded first. */
  cloud?: boolean;
  /** The name of the deployed stack. "Gistar" by default. */
  stack?: string;
}

export async function chooseRunner({ cloud, stack }: Where): Promise<Runner> {
  if (cloud) return (await import("./cloud.ts")).cloudRunner(stack ?? DEFAULT_STACK);
  if (stack !== undefined) throw new InputError("--stack has no use without --cloud.", "Add --cloud, or leave it out.");
  return runLocally;
}
