import type { Store } from "../store/store.ts";
import type { Input, InputRequest } from "./table.ts";
export async function resolveInputs(_store: Store, _requests: InputRequest[]): Promise<Input[]> {
  throw new Error("Not built yet.");
}
