import type { Analysis, Findings, Job, Mapper, SectionWriter } from "../../analysis.ts";
import type { Row } from "../../answer.ts";
import type { Batch } from "../../events/batch.ts";
import {
  idLookupOf,
  noIdMatchesError,
  prepareZones,
  rectangleCorners,
  zoneFindersOf,
  zonesOf,
} from "../../grids/zones/job-zones.ts";
import type { Point } from "../../options/quantities.ts";
import type { ZoneFinder } from "../../space/zones/finder.ts";
import type { IdLookup } from "../../space/zones/ids.ts";
import { type Zone, zoneGeometry } from "../../space/zones/zone.ts";
import { bytesOf, viewAs } from "../../util/bytes.ts";
import { indexes, sum } from "../../util/numbers.ts";
import { counted, quoted } from "../../util/words.ts";
import { queryFindings } from "../query/answers.ts";
import { queryKeeping } from "../query/keeping.ts";
import { exampleIn, noMatchWarnings, zoneShapes } from "../query/zone-matches.ts";
import type { ZonesSettings } from "./command.ts";

const COLUMNS = ["zone", "name", "west", "south", "east", "north", "count"];
const BATCH_ROWS = 4096;

interface Mapped {
  /** Of the rows that name their zone: how many name one that exists, how many do not, and the first such id. */
  known: number;
  unknown: number;
  unknownId?: string;
  example?: Point;
}

type ZonesJob = Job<ZonesSettings, { warnings: string[] }, Mapped>;

/** The events in each zone, busiest first. An event counts in every zone that contains it. */
export const analysis: Analysis<ZonesSettings, { warnings: string[] }, Mapped> = {
  needs: () => ({ place: "zone", preferCoordinates: true, degrees: false, time: false, records: false }),
  queryPoints: rectangleCorners,
  prepare: async (job) => ({ warnings: await prepareZones(job) }),
  mapper: zonesMapper,
  keeping: queryKeeping,
  rounds: [],
  async finish(job) {
    const [all, reports] = await Promise.all([zonesOf(job), job.mapped.reports()]);
    const { skipped, warnings = [] } = await judgeIds(job, reports);
    const counts = await addCounts(job, all.length);
    const count = sum(counts);
    return {
      ...queryFindings(job, {
        columns: COLUMNS,
        rows: () => rankedRows(all, counts),
        geometry: (row) => zoneGeometry(all[row[COLUMNS.length] as number]),
        count,
        shapes: () => zoneShapes(all),
      }),
      skipped,
      warnings: [...job.prepared.warnings, ...warnings, ...(count === 0 ? noMatchWarnings(all, reports) : [])],
    };
  },
};

/** Writes the index and the count of each zone in which it met an event. */
async function zonesMapper(job: ZonesJob, output: SectionWriter): Promise<Mapper<Mapped>> {
  const [finderFor, { zoneOf }] = await Promise.all([zoneFindersOf(job), idLookupOf(job)]);
  const counts = new Float64Array((await zonesOf(job)).length);
  const report: Mapped = { known: 0, unknown: 0 };
  let finder: ZoneFinder | undefined;
  return {
    begin(table) {
      finder = table.columns.zone ? undefined : finderFor(table);
    },
    add(batch) {
      if (!finder) return countIds(batch, zoneOf, counts, report);
      report.example ??= exampleIn(batch);
      finder.count(batch, counts);
    },
    async finish() {
      const pairs: number[] = [];
      counts.forEach((count, zone) => {
        if (count > 0) pairs.push(zone, count);
      });
      await output.write(0, bytesOf(Float64Array.from(pairs)));
      return report;
    },
  };
}

function countIds(batch: Batch, zoneOf: IdLookup["zoneOf"], counts: Float64Array, report: Mapped): void {
  for (let row = 0; row < batch.length; row++) {
    const zone = zoneOf(batch, row);
    if (zone >= 0) {
      counts[zone]++;
      report.known++;
    } else {
      report.unknown++;
      report.unknownId ??= batch.zoneText(row).slice(0, 100);
    }
  }
}

async function judgeIds(job: ZonesJob, reports: Mapped[]): Promise<Pick<Findings, "skipped" | "warnings">> {
  const example = reports.find((report) => report.unknown > 0)?.unknownId;
  if (example === undefined) return {};
  if (reports.every(({ known }) => known === 0)) throw await noIdMatchesError(job, example);
  const unknown = sum(reports.map((report) => report.unknown));
  return {
    skipped: { unknownZone: unknown },
    warnings: [`Skipped ${counted(unknown, "row")} with an id that no zone has, such as ${quoted(example, 40)}.`],
  };
}

async function addCounts({ mapped }: ZonesJob, length: number): Promise<Float64Array> {
  const counts = new Float64Array(length);
  for await (const { bytes } of mapped.blocks(0, 1)) {
    const pairs = viewAs(Float64Array, bytes);
    for (let at = 0; at < pairs.length; at += 2) counts[pairs[at]] += pairs[at + 1];
  }
  return counts;
}

/** Equal counts keep the file's order. Each row ends in its zone's index. */
function* rankedRows(all: Zone[], counts: Float64Array): Generator<Row[]> {
  const order = indexes(all.length).sort((a, b) => counts[b] - counts[a]);
  for (let first = 0; first < order.length; first += BATCH_ROWS) {
    yield order.slice(first, first + BATCH_ROWS).map((index) => {
      const { id, name, bounds } = all[index];
      return [id, name, ...bounds, counts[index], index];
    });
  }
}
