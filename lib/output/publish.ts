import type { Result } from "../result.ts";
import type { Store } from "../store/store.ts";
export async function publish(
  _store: Store,
  _result: Result,
  _to: { folder: string; signal?: AbortSignal },
): Promise<void> {
  throw new Error("Not built yet.");
}
