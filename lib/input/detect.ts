import type { Store } from "../store/store.ts";
import type { Input, Needs, ReadSettings, Table } from "./table.ts";
export async function detectTables(
  _store: Store,
  _inputs: Input[],
  _wanted: { needs: Needs; settings: ReadSettings },
): Promise<Table[]> {
  throw new Error("Not built yet.");
}
