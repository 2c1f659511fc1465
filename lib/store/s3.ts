import type { Store } from "./store.ts";
export function s3Store(): Store {
  throw new Error("Not built yet.");
}
