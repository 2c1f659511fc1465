import type { Store } from "../../store/store.ts";
import type { Entry, Source } from "../codecs/container.ts";
import type { ReadReport, Scan } from "../columns.ts";
import type { Sampled } from "../detect/sample.ts";
import type { Piece, Table, TableLayout } from "../table.ts";

/** Where one table is. A format's layout keeps those of these that it needs to find the table again. */
export interface TableSource extends Source {
  /** Which sheet or layer. */
  part?: string;
  /** The files that belong with it, by their extensions in lower case. */
  companions?: Record<string, Source>;
  /** Where each record names its own columns, whether to look for names through the whole file. */
  everyColumn?: boolean;
  /** Given the columns' names, those that a columnar format need not sample. They then count as unreadable. */
  passOver?(names: string[]): number[];
}

/** One way in which tables are stored. All but `recognises` and `describe` should load their code when first called. */
export interface Format<Layout extends TableLayout = TableLayout> {
  /** By the content's first bytes, and its members if it is an archive. */
  recognises(head: Buffer, members?: Entry[]): boolean;
  /** Whether its files are zip archives inside. */
  isArchive?: boolean;
  /** Whether a zones file that is recognised as this is rectangles, GeoJSON or TopoJSON, which are read whole. */
  isText?: boolean;
  /** Whether each column that is sampled costs a read of its own. */
  isColumnar?: boolean;
  /** Such as "CSV". */
  describe(layout: Layout): string;
  /** The extensions of the files beside it that it reads too. */
  companions?: string[];
  /** Where a file may hold several tables: what one is called, and their names. */
  parts?: { noun: "sheet" | "layer"; list(store: Store, source: Source): Promise<string[]> };
  /** The table's layout, its columns' names and some rows as text. Undefined if it is empty. */
  sample(store: Store, source: TableSource, head: Buffer): Promise<Sampled | undefined>;
  /** Consecutive pieces of about `splitSize` bytes, or one if the table cannot be entered midway. */
  cut(store: Store, table: Table<Layout>, splitSize: number): Promise<Piece[]>;
  /** Gives the rows of one piece to a consumer, in order. */
  scan(scan: Scan<Layout>): Promise<ReadReport>;
}
