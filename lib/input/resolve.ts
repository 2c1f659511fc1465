import { InputError } from "../errors.ts";
import type { Store } from "../store/store.ts";
import type { Input, InputRequest } from "./table.ts";

export async function resolveInputs(store: Store, requests: InputRequest[]): Promise<Input[]> {
  const inputs: Input[] = [];
  for (const { location, name = location } of requests) {
    const object = await store.stat(location);
    const found = object ? [object] : await store.list(location);
    if (found.length === 0) throw new InputError(`${name} does not exist.`, "Check its spelling.");
    for (const each of found) inputs.push({ ...each, name: name + each.location.slice(location.length) });
  }
  return inputs;
}
