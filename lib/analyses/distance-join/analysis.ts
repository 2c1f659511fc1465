import type { Geometry } from "geojson";
import type { Analysis, JobTable } from "../../analysis.ts";
import type { Row } from "../../answer.ts";
import type { ReadSettings } from "../../input/table.ts";
import { isSelective } from "../../options/selecting.ts";
import { sum } from "../../util/numbers.ts";
import { queryFindings } from "../query/answers.ts";
import { distanceOf } from "../query/within.ts";
import { countRound, totalPairs } from "./count.ts";
import type { JoinSettings, Mapped, Prepared } from "./job.ts";
import { listRound } from "./list.ts";
import { joinMapper, judgeRows } from "./mapper.ts";
import { mergePairs } from "./merge.ts";
import { routeRound } from "./route.ts";
import { tileRound } from "./tiles.ts";

/** The sample has about this many points if rows are as short as two coordinates, and fewer if they are longer. */
const SAMPLE_POINTS = 100_000;
const SHORT_ROW_BYTES = 20;
const LEAST_STRIDE = 32;

/**
 * Every pair of a row of the inputs and a row of `--with` that lie within a distance. Space is cut into tiles, each
 * point belongs to one, and a task joins one tile with those in its halo. So each pair is met once.
 */
export const analysis: Analysis<JoinSettings, Prepared, Mapped> = {
  needs: (settings) => ({
    place: "coordinates",
    degrees: distanceOf(settings).unit !== undefined,
    time: false,
    records: false,
  }),
  otherSide: (settings) => ({ inputs: settings.with, readings: readingsOfOtherSide(settings) }),
  async prepare(job) {
    const tables = await job.tables();
    const bytes = sum(new Map(tables.map(({ object }) => [object.location, object.size])).values());
    return {
      // Only the first side is filtered.
      selfJoin: !isSelective(job.settings) && describeSide(tables, 0) === describeSide(tables, 1),
      sampleStride: Math.max(LEAST_STRIDE, Math.ceil(bytes / SHORT_ROW_BYTES / SAMPLE_POINTS)),
    };
  },
  mapper: joinMapper,
  rounds: [routeRound, tileRound, countRound, listRound],
  async finish(job) {
    return {
      ...(await judgeRows(job)),
      ...queryFindings(job, {
        columns: ["lon1", "lat1", "lon2", "lat2", "distance"],
        rows: () => mergePairs(job),
        geometry: lineBetween,
        count: await totalPairs(job),
        shapes: () => [],
      }),
    };
  },
};

/** Without flags of its own, it is read as the first side is if that fits, and otherwise by what detection finds. */
function readingsOfOtherSide(settings: JoinSettings): ReadSettings[] {
  const own: ReadSettings = { ...settings, lon: settings.withLon, lat: settings.withLat, event: "pickup" };
  const readings = own.lon === undefined && own.lat === undefined ? [settings, own] : [own];
  return (own.sheet ?? own.layer) ? [...readings, { ...own, sheet: undefined, layer: undefined }] : readings;
}

/** Equal for two sides that will give the same rows. */
function describeSide(tables: JobTable[], side: number): string {
  const own = tables.filter((table) => table.side === side);
  return JSON.stringify(own.map(({ object, layout, values, columns }) => [object, layout, values, columns]));
}

function lineBetween(row: Row): Geometry {
  const [lon1, lat1, lon2, lat2] = row as number[];
  return {
    type: "LineString",
    coordinates: [
      [lon1, lat1],
      [lon2, lat2],
    ],
  };
}
