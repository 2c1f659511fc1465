import type { Store } from "../../store/store.ts";
import type { Source } from "../codecs/container.ts";
import type { ReadReport, Scan } from "../columns.ts";
import type { Sampled } from "../detect/sample.ts";
import type { Piece, Table, TableLayout } from "../table.ts";

/** One way in which tables are stored. All but `recognises` and `describe` should load their code when first called. */
export interface Format<Layout extends TableLayout = TableLayout> {
  /** By an object's first bytes. */
  recognises(head: Buffer): boolean;
  /** Such as "CSV in gzip". */
  describe(layout: Layout): string;
  /** The table's layout, its columns' names and some rows as text. Undefined if it is empty. */
  sample(store: Store, source: Source, head: Buffer): Promise<Sampled | undefined>;
  /** Consecutive pieces of about `splitSize` bytes, or one if the table cannot be entered midway. */
  cut(store: Store, table: Table<Layout>, splitSize: number): Promise<Piece[]>;
  /** Gives the rows of one piece to a consumer, in order. */
  scan(scan: Scan<Layout>): Promise<ReadReport>;
}
