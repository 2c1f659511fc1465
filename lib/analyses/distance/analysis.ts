import type { Analysis } from "../../analysis.ts";
import { circleGeometry } from "../../space/circle.ts";
import { queryFindings } from "../query/answers.ts";
import { checkCentre, DistanceSearch } from "../query/distance-search.ts";
import { type Filtered, filteredRows, filterMapper } from "../query/filter.ts";
import { countKeeping } from "../query/keeping.ts";
import { judgeOffGlobe, type OffGlobe } from "../query/off-globe.ts";
import { type OwnColumns, ownColumns } from "../query/records.ts";
import { distanceOf } from "../query/within.ts";
import type { DistanceSettings } from "./command.ts";

/** The rows that lie within a distance of a point. */
export const analysis: Analysis<DistanceSettings, OwnColumns, Filtered & OffGlobe> = {
  needs: (settings) => ({
    place: "coordinates",
    degrees: distanceOf(settings).unit !== undefined,
    time: false,
    records: !settings.count,
  }),
  queryPoints: async ({ point }) => [point],
  async prepare(job) {
    checkCentre(job.settings.point, distanceOf(job.settings).unit);
    return ownColumns(await job.tables(), ["distance"]);
  },
  async mapper(job, output) {
    const { amount, unit } = distanceOf(job.settings);
    const search = new DistanceSearch(job.settings.point, unit, amount);
    const mapper = filterMapper(job, output, search);
    return { ...mapper, finish: async () => ({ ...(await mapper.finish()), ...search.tally }) };
  },
  keeping: countKeeping,
  rounds: [],
  async finish(job) {
    const { point, within, maxBadRows } = job.settings;
    const reach = distanceOf(job.settings);
    return {
      ...judgeOffGlobe(await job.mapped.reports(), { unit: reach.unit, maxBadRows }),
      ...queryFindings(job, {
        ...(await filteredRows(job)),
        shapes: () => [
          { label: `Within ${within}`, geometry: circleGeometry(point, reach) },
          { label: point.join(","), geometry: { type: "Point", coordinates: point } },
        ],
      }),
    };
  },
};
