import type { Analysis, Job, Mapper, SectionWriter } from "../../analysis.ts";
import type { Batch } from "../../events/batch.ts";
import { prepareZones, rectangleCorners, zoneFindersOf, zonesOf } from "../../grids/zones/job-zones.ts";
import type { Point } from "../../options/quantities.ts";
import type { ZoneFinder } from "../../space/zones/finder.ts";
import { sum } from "../../util/numbers.ts";
import { pointAtEnd, queryFindings } from "../query/answers.ts";
import { countKeeping } from "../query/keeping.ts";
import { PageWriter, readPages } from "../query/pages.ts";
import { exampleIn, noMatchWarnings, zoneShapes } from "../query/zone-matches.ts";
import type { RangeJoinSettings } from "./command.ts";

interface Mapped {
  pairs: number;
  example?: Point;
}

type RangeJoinJob = Job<RangeJoinSettings, { warnings: string[] }, Mapped>;

/** Every pair of an event and a zone that contains it, in the order of the events and then of the zones. */
export const analysis: Analysis<RangeJoinSettings, { warnings: string[] }, Mapped> = {
  needs: () => ({ place: "coordinates", degrees: false, time: false, records: false }),
  queryPoints: rectangleCorners,
  prepare: async (job) => ({ warnings: await prepareZones(job) }),
  mapper: pairMapper,
  keeping: countKeeping,
  rounds: [],
  async finish(job) {
    const [zones, reports] = await Promise.all([zonesOf(job), job.mapped.reports()]);
    const count = sum(reports.map(({ pairs }) => pairs));
    return {
      ...queryFindings(job, {
        columns: ["zone", "lon", "lat"],
        rows: () => readPages(job.mapped.blocks(0, Infinity)),
        geometry: pointAtEnd,
        count,
        shapes: () => zoneShapes(zones),
      }),
      warnings: [...job.prepared.warnings, ...(count === 0 ? noMatchWarnings(zones, reports) : [])],
    };
  },
};

async function pairMapper(job: RangeJoinJob, output: SectionWriter): Promise<Mapper<Mapped>> {
  const [zones, finderFor] = await Promise.all([zonesOf(job), zoneFindersOf(job)]);
  const pages = new PageWriter(output);
  const counts = new Float64Array(job.settings.count ? zones.length : 0);
  const report: Mapped = { pairs: 0 };
  let finder: ZoneFinder;

  function fill({ lon, lat, length }: Batch, from: number): number {
    for (let row = from; row < length; row++) {
      const matches = finder.all(lon[row], lat[row]);
      report.pairs += matches;
      for (let at = 0; at < matches; at++) pages.add(JSON.stringify([zones[finder.found[at]].id, lon[row], lat[row]]));
      if (pages.isFull) return row + 1;
    }
    return length;
  }

  return {
    begin(table) {
      finder = finderFor(table);
    },
    add(batch) {
      report.example ??= exampleIn(batch);
      if (job.settings.count) return finder.count(batch, counts);
      return pages.addAll(batch.length, (from) => fill(batch, from));
    },
    async finish() {
      await pages.turn();
      return { ...report, pairs: report.pairs + sum(counts) };
    },
  };
}
