import { isDegrees } from "../../space/distance.ts";
import { POINT_LENGTH, PointSet } from "../../space/join/points.ts";
import { bytesOf } from "../../util/bytes.ts";
import type { Findings, Mapper, SectionWriter } from "../analysis.ts";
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

  async function flush(): Promise<void> {
    const first = report.points;
    report.points += block.size;
    const points = block.take();
    for (; nextSampled < report.points; nextSampled += prepared.sampleStride) {
      const at = (nextSampled - first) * POINT_LENGTH;
      sample.push(points[at], points[at + 1]);
    }
    await output.write(report.side, bytesOf(points));
  }

  /** Returns the row at which the block became full, or the number of rows. */
  function fill(lon: Float64Array, lat: Float64Array, from: number, length: number): number {
    const wanted = report.side === 0 || !prepared.selfJoin;
    let row = from;
    for (; row < length && block.size < BLOCK_POINTS; row++) {
      if (onGlobe && !isDegrees(lon[row], lat[row])) noteOffGlobe(report, lon[row], lat[row]);
      else if (wanted) block.add(lon[row], lat[row], 1);
    }
    return row;
  }

  return {
    begin(table) {
      report.side = table.side;
    },
    async add({ lon, lat, length }) {
      report.rows += length;
      for (let row = fill(lon, lat, 0, length); row < length; row = fill(lon, lat, row, length)) await flush();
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
