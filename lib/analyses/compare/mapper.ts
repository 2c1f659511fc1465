import type { Mapper } from "../../analysis.ts";
import type { MapReport } from "../../cube/job.ts";
import { spanWith } from "../../cube/scale/partial-steps.ts";
import type { Axis } from "../../grids/grid.ts";
import { withRoom } from "../../util/bytes.ts";

/** Also reports the earliest time and the latest. */
export function notingSpan(mapper: Mapper<MapReport>): Mapper<MapReport> {
  let span: Axis | undefined;
  return {
    begin: (table) => mapper.begin?.(table),
    add(batch) {
      span = spanWith(batch, span);
      return mapper.add(batch);
    },
    finish: async () => ({ ...(await mapper.finish()), span }),
  };
}

/** Gives the events of `--against` the time −1, and the others 0. */
export function timedBySide(mapper: Mapper<MapReport>): Mapper<MapReport> {
  let [time, side] = [new Float64Array(), 0];
  return {
    begin(table) {
      side = table.side;
      mapper.begin?.(table);
    },
    add(batch) {
      time = withRoom(time, batch.length).fill(side === 1 ? -1 : 0, 0, batch.length);
      return mapper.add({ ...batch, time });
    },
    finish: () => mapper.finish(),
  };
}
