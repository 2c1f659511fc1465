/** Beside their counts, the events of a small run themselves, for an analysis that looks for repeated rows. */
import type { Mapper, SectionWriter } from "../analysis.ts";
import type { Batch } from "../events/batch.ts";
import { bytesOf, viewAs } from "../util/bytes.ts";
import { allOf } from "../util/concurrency.ts";
import { sum } from "../util/numbers.ts";
import { type CubeJob, EVENT_LIST, type MapReport, MOST_LISTED } from "./job.ts";

export type Events = Pick<Batch, "length" | "lon" | "lat" | "time">;

/** Writes the longitudes, the latitudes and the times as three blocks, unless it alone has met too many. */
export function alsoListing(mapper: Mapper<MapReport>, output: SectionWriter): Mapper<MapReport> {
  let columns: Uint8Array[][] = [[], [], []];
  let events = 0;
  return {
    begin: (table) => mapper.begin?.(table),
    add(batch) {
      const { length, lon, lat, time } = batch;
      events += length;
      if (events > MOST_LISTED) columns = [];
      else for (const [at, values] of [lon, lat, time].entries()) columns[at].push(bytesOf(values.slice(0, length)));
      return mapper.add(batch);
    },
    async finish() {
      const report = await mapper.finish();
      for (const column of columns) await output.write(EVENT_LIST, Buffer.concat(column));
      return report;
    },
  };
}

/** All the events, in the area and the period or not. None if there are too many, or mappers list none. */
export async function listedEvents({ mapped }: CubeJob): Promise<Events> {
  const events = sum((await mapped.reports()).flatMap(({ events, skipped }) => [events, ...Object.values(skipped)]));
  const blocks = events <= MOST_LISTED ? (await allOf(mapped.blocks(EVENT_LIST))).map(({ bytes }) => bytes) : [];
  const [lon, lat, time] = [0, 1, 2].map((column) =>
    viewAs(Float64Array, Buffer.concat(blocks.filter((_, at) => at % 3 === column))),
  );
  return { length: lon.length, lon, lat, time };
}
