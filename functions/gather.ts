/** Checks that every task of a round left its output, and plans the next round. */
import type { RunProgress } from "../lib/cloud/protocol.ts";
import { gather } from "../lib/engine/gather.ts";
import { store } from "./support/stack.ts";
import { announce, step } from "./support/step.ts";

export const handler = step(async ({ next }: RunProgress) => announce(await gather(store, next)));
