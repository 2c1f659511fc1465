/**
 * Files that are named for their months make the period, and a few of their events are dated in other months. Whether
 * those count depends on the other files. So they are kept as they are, and each run counts them afresh.
 */
import type { JobTable, Mapper, SectionWriter, Times } from "../../analysis.ts";
import type { Batch } from "../../events/batch.ts";
import type { AnyAnalysis } from "../../settings/schema.ts";
import { decodeJson, encodeJson } from "../../util/bytes.ts";
import type { JobFolder, OutputNote } from "../job.ts";
import { writeShuffle } from "../shuffle.ts";
import { type JobState, locate, type OutputId } from "../state.ts";

const SECTION = -1;
/** For each range. A file that has more is misnamed, and is scanned again whenever the period changes. */
const MOST_STRAYS = 20_000;

const NUMBERS = ["lon", "lat", "time", "weight", "zone"] as const;

interface Strays {
  table: JobTable;
  /** JSON has null for NaN. */
  events: { numbers: (number | null)[]; zoneText: string; label: string | null }[];
}

/** Gives a mapper the events of one table's own times, and writes the others down. */
export class StrayHolder implements Mapper<unknown> {
  /** Set once there were too many, and the mapper took the rest. */
  isFull = false;
  readonly #mapper: Mapper<unknown>;
  readonly #own: Times;
  readonly #output: SectionWriter;
  readonly #events: Strays["events"] = [];
  #table!: JobTable;

  constructor(mapper: Mapper<unknown>, own: Times, output: SectionWriter) {
    this.#mapper = mapper;
    this.#own = own;
    this.#output = output;
  }

  begin(table: JobTable): void {
    this.#table = table;
    this.#mapper.begin?.(table);
  }

  add(batch: Batch): void | Promise<void> {
    const strays = this.isFull ? [] : rowsOutside(batch, this.#own);
    this.isFull ||= this.#events.length + strays.length > MOST_STRAYS;
    if (strays.length === 0 || this.isFull) return this.#mapper.add(batch);
    const { columns, label } = this.#table;
    for (const row of strays) {
      this.#events.push({
        numbers: NUMBERS.map((name) => batch[name][row]),
        zoneText: columns.zone ? batch.zoneText(row) : "",
        label: label === undefined ? null : batch.label(row),
      });
    }
    return strays.length < batch.length ? this.#mapper.add(without(batch, strays)) : undefined;
  }

  async finish(): Promise<unknown> {
    const strays: Strays = { table: this.#table, events: this.#events };
    if (strays.events.length > 0) await this.#output.write(SECTION, encodeJson(strays));
    return this.#mapper.finish();
  }
}

function rowsOutside({ length, time }: Batch, [from, to]: Times): number[] {
  const rows: number[] = [];
  for (let row = 0; row < length; row++) if (time[row] < from || time[row] > to) rows.push(row);
  return rows;
}

/** `rows` ascend. */
function without(batch: Batch, rows: number[]): Batch {
  const kept = new Int32Array(batch.length - rows.length);
  for (let row = 0, passed = 0; row < batch.length; row++) {
    if (row === rows[passed]) passed++;
    else kept[row - passed] = row;
  }
  const [lon, lat, time, weight, zone] = NUMBERS.map((name) => gathered(batch[name], kept));
  const texts = {
    zoneText: (row: number) => batch.zoneText(kept[row]),
    label: (row: number) => batch.label(kept[row]),
  };
  return { ...batch, ...texts, length: kept.length, lon, lat, time, weight, zone };
}

function gathered(column: Float64Array, rows: Int32Array): Float64Array {
  if (column.length === 0) return column;
  const values = new Float64Array(rows.length);
  for (let row = 0; row < rows.length; row++) values[row] = column[rows[row]];
  return values;
}

function batchOf({ events }: Strays): Batch {
  const [lon, lat, time, weight, zone] = NUMBERS.map((_, at) =>
    Float64Array.from(events, ({ numbers }) => numbers[at] ?? Number.NaN),
  );
  const texts = { zoneText: (row: number) => events[row].zoneText, label: (row: number) => events[row].label };
  return { ...texts, record: () => [], length: events.length, lon, lat, time, weight, zone };
}

/** Counts the strays of all the mappers' outputs into one more, where there are any. */
export async function countStrays(
  folder: JobFolder,
  { analysis, state }: { analysis: AnyAnalysis; state: JobState },
): Promise<JobState> {
  const { mapped = [], rounds } = state;
  if (!(await folder.outputs(mapped)).some(({ sections }) => sections.includes(SECTION))) return state;
  const job = folder.job(state);
  const id: OutputId = [rounds.length, "strays"];
  const sink = await folder.store.create(locate({ job: folder.location, round: id[0] }, id[1]), { once: true });
  await writeShuffle(sink, async (output): Promise<OutputNote> => {
    const mapper = await analysis.mapper(job, output);
    for await (const { bytes } of job.mapped.blocks(SECTION)) {
      const strays = decodeJson<Strays>(bytes);
      mapper.begin?.(strays.table);
      await mapper.add(batchOf(strays));
    }
    return { report: await mapper.finish() };
  });
  return { ...state, mapped: [...mapped, id] };
}
