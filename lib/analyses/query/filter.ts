import type { Job, Mapper, SectionWriter } from "../../analysis.ts";
import type { Batch } from "../../events/batch.ts";
import { sum } from "../../util/numbers.ts";
import { type Matches, pointAtEnd } from "./answers.ts";
import { PageWriter, readPages } from "./pages.ts";
import { type OwnColumns, type RecordEncoder, recordEncoder } from "./records.ts";

export interface Filtered {
  matched: number;
}

type FilterJob = Job<{ count: boolean }, OwnColumns, Filtered>;

/** Judges each row alone. */
export interface Filter {
  /** The first row from `from` on that matches, or the batch's length. */
  next(batch: Batch, from: number): number;
  /** The distance of the row that `next` found last, where the result shows one. */
  readonly distance?: number;
}

/** Counts the rows that match, and lists them unless only their number is wanted. */
export function filterMapper(job: FilterJob, output: SectionWriter, filter: Filter): Mapper<Filtered> {
  const pages = new PageWriter(output);
  const listing = !job.settings.count;
  let encode: RecordEncoder;
  let matched = 0;

  function fill(batch: Batch, from: number): number {
    for (let row = filter.next(batch, from); row < batch.length; row = filter.next(batch, row + 1)) {
      matched++;
      if (listing) pages.add(encode(batch, row, filter.distance));
      if (pages.isFull) return row + 1;
    }
    return batch.length;
  }

  return {
    begin(table) {
      encode = recordEncoder(job.prepared, table);
    },
    add: (batch) => pages.addAll(batch.length, (from) => fill(batch, from)),
    async finish() {
      await pages.turn();
      return { matched };
    },
  };
}

/** What `filterMapper` found, in the order of the inputs. */
export async function filteredRows({ prepared, mapped }: FilterJob): Promise<Omit<Matches, "shapes">> {
  return {
    columns: prepared.names,
    rows: () => readPages(mapped.blocks(0, Infinity)),
    geometry: pointAtEnd,
    count: sum((await mapped.reports()).map(({ matched }) => matched)),
  };
}
