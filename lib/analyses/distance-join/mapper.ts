import type { Findings, Mapper, SectionWriter } from "../../analysis.ts";
import type { Batch } from "../../events/batch.ts";
import { isDegrees } from "../../space/distance.ts";
import { countPoints, POINT_LENGTH, PointSet, type Points } from "../../space/join/points.ts";
import { bytesOf } from "../../util/bytes.ts";
import { judgeOffGlobe, noteOffGlobe } from "../query/off-globe.ts";
import { distanceOf } from "../query/within.ts";
import { type JoinJob, type Mapped, SAMPLE_SECTION } from "./job.ts";

/** Few enough that the set stays in the processor's cache. */
const BLOCK_POINTS = 32_768;

/** Writes its rows as blocks of distinct points, and a sample of those. */
export async function joinMapper({ settings, prepared }: JoinJob, output: SectionWriter): Promise<Mapper<Mapped>> {
  const onGlobe = distanceOf(settings).unit !== undefined;
  const report: Mapped = { rows: 0, off: 0, side: 0, points: 0 };
  const block = new PointSet(BLOCK_POINTS);
  const sample: number[] = [];
  let nextSampled = 0;
  let scratch = new Float64Array();

  async function flush(): Promise<void> {
    const first = report.points;
    report.points += block.size;
    const points = block.take();
    for (; nextSampled < report.points; nextSampled += prepared.sampleStride) {
      const at = (nextSampled - first) * POINT_LENGTH;
      sample.push(points[at], points[at + 1], 1);
    }
    await output.write(report.side, bytesOf(points));
  }

  function pointsOf({ lon, lat, length }: Batch): Points {
    if (scratch.length < length * POINT_LENGTH) scratch = new Float64Array(2 * length * POINT_LENGTH);
    const points = scratch;
    let end = 0;
    for (let row = 0; row < length; row++) {
      if (onGlobe && !isDegrees(lon[row], lat[row])) {
        noteOffGlobe(report, lon[row], lat[row]);
      } else {
        // Adding 0 turns −0 into 0.
        points[end++] = lon[row] + 0;
        points[end++] = lat[row] + 0;
        points[end++] = 1;
      }
    }
    return points.subarray(0, end);
  }

  return {
    begin(table) {
      report.side = table.side;
    },
    async add(batch) {
      report.rows += batch.length;
      const points = pointsOf(batch);
      if (prepared.selfJoin && report.side === 1) return;
      if (block.size + countPoints(points) > BLOCK_POINTS) await flush();
      block.add(points);
    },
    async finish() {
      await flush();
      await output.write(SAMPLE_SECTION, bytesOf(Float64Array.from(sample)));
      return report;
    },
  };
}

/** What the mappers left out. Each side is judged alone, so that a large one cannot hide a small, projected one. */
export async function judgeRows({ settings, mapped }: JoinJob): Promise<Pick<Findings, "skipped" | "warnings">> {
  const reports = await mapped.reports();
  const rule = { unit: distanceOf(settings).unit, maxBadRows: settings.maxBadRows };
  for (const side of [0, 1])
    judgeOffGlobe(
      reports.filter((report) => report.side === side),
      rule,
    );
  return judgeOffGlobe(reports, rule);
}
