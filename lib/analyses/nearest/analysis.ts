import type { Analysis, Job, Mapper, SectionWriter } from "../../analysis.ts";
import type { Batch } from "../../events/batch.ts";
import { sum } from "../../util/numbers.ts";
import { pointAtEnd, queryFindings } from "../query/answers.ts";
import { checkCentre, DistanceSearch } from "../query/distance-search.ts";
import { judgeOffGlobe, type OffGlobe } from "../query/off-globe.ts";
import { PageWriter } from "../query/pages.ts";
import { type OwnColumns, ownColumns, type RecordEncoder, recordEncoder } from "../query/records.ts";
import { type Candidate, mergeRuns, type SortedRun, writeRun } from "../query/runs.ts";
import type { NearestSettings } from "./command.ts";

/** How much of its candidates' text a mapper holds before it writes them as a run. Only a large k comes near it. */
const RUN_CHARACTERS = 16 * 2 ** 20;
/** What a candidate takes besides its text. */
const CANDIDATE_OVERHEAD = 64;

interface Mapped extends OffGlobe {
  runs: SortedRun[];
}

type NearestJob = Job<NearestSettings, OwnColumns, Mapped>;

/** The k rows nearest to a point, nearest first. Ties go to the earlier row. */
export const analysis: Analysis<NearestSettings, OwnColumns, Mapped> = {
  needs: ({ unit, count }) => ({ place: "coordinates", degrees: unit !== undefined, time: false, records: !count }),
  queryPoints: async ({ point }) => [point],
  async prepare(job) {
    checkCentre(job.settings.point, job.settings.unit);
    return ownColumns(await job.tables(), ["distance"]);
  },
  mapper: async (job, output) => nearestMapper(job, output),
  rounds: [],
  async finish(job) {
    const { point, k, unit, maxBadRows } = job.settings;
    const reports = await job.mapped.reports();
    const count = Math.min(k, sum(reports.map(({ rows, off }) => rows - off)));
    return {
      ...judgeOffGlobe(reports, { unit, maxBadRows }),
      ...queryFindings(job, {
        columns: job.prepared.names,
        rows: () => mergeRuns(job.mapped, count),
        geometry: pointAtEnd,
        count,
        shapes: () => [{ label: point.join(","), geometry: { type: "Point", coordinates: point } }],
      }),
    };
  },
};

/** Once it has seen k rows, a row must be nearer than the farthest of them to be looked at. */
function nearestMapper({ settings, prepared }: NearestJob, output: SectionWriter): Mapper<Mapped> {
  const { point, k, unit, count } = settings;
  // To count, it is enough to know how many rows have a distance.
  const search = new DistanceSearch(point, unit, count ? -1 : Infinity);
  const pages = new PageWriter(output);
  const runs: SortedRun[] = [];
  let encode: RecordEncoder;
  let held: Candidate[] = [];
  let heldSize = 0;
  let farthest: number | undefined;

  function keepNearest(): void {
    held = held.sort((a, b) => a.distance - b.distance).slice(0, k);
    heldSize = sum(held.map(sizeOf));
    if (held.length < k) return;
    farthest = held[k - 1].distance;
    search.reach = farthest;
  }

  function collect(batch: Batch): void {
    for (let row = search.next(batch, 0); row < batch.length; row = search.next(batch, row + 1)) {
      const { distance } = search;
      if (distance === farthest) continue;
      const candidate = { distance, json: encode(batch, row, distance) };
      heldSize += sizeOf(candidate);
      if (held.push(candidate) === 2 * k) keepNearest();
    }
  }

  async function spill(): Promise<void> {
    keepNearest();
    if (held.length > 0) runs.push(await writeRun(pages, held));
    [held, heldSize] = [[], 0];
  }

  return {
    begin(table) {
      encode = recordEncoder(prepared, table);
    },
    async add(batch) {
      collect(batch);
      if (heldSize >= RUN_CHARACTERS) await spill();
    },
    async finish() {
      await spill();
      return { ...search.tally, runs };
    },
  };
}

function sizeOf({ json }: Candidate): number {
  return json.length + CANDIDATE_OVERHEAD;
}
