/** Checks that every task of a round left its output, and plans the next round. A brief one is run here too. */
import type { RunProgress } from "../lib/cloud/protocol.ts";
import { proceed, roundAfter } from "../lib/cloud/rounds.ts";
import { store } from "./support/stack.ts";
import { advance, step } from "./support/step.ts";

export const handler = step(async (state: RunProgress) =>
  advance(state, await proceed(store, await roundAfter(store, state.next))),
);
