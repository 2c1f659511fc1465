/** Checks that every task of a round left its output, and plans the next round. */
import type { RunProgress } from "../lib/cloud/protocol.ts";
import { gather } from "../lib/engine/gather.ts";
import { store } from "./support/stack.ts";
import { advance, step } from "./support/step.ts";

export const handler = step(async (state: RunProgress) => advance(state, await gather(store, state.next)));
