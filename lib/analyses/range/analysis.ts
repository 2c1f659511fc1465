import type { Analysis } from "../../analysis.ts";
import type { Box } from "../../options/quantities.ts";
import { boxAround, boxContains, boxGeometry } from "../../space/box.ts";
import { queryFindings } from "../query/answers.ts";
import { type Filter, type Filtered, filteredRows, filterMapper } from "../query/filter.ts";
import { countKeeping } from "../query/keeping.ts";
import { type OwnColumns, ownColumns } from "../query/records.ts";
import type { RangeSettings } from "./command.ts";

/** The rows that lie in a rectangle or on its border. */
export const analysis: Analysis<RangeSettings, OwnColumns, Filtered> = {
  needs: ({ count }) => ({ place: "coordinates", degrees: false, time: false, records: !count }),
  queryPoints: async ({ rect: [x1, y1, x2, y2] }) => [
    [x1, y1],
    [x2, y2],
  ],
  prepare: async (job) => ownColumns(await job.tables()),
  mapper: async (job, output) => filterMapper(job, output, insideOf(boxAround(job.settings.rect))),
  keeping: countKeeping,
  rounds: [],
  async finish(job) {
    const { rect } = job.settings;
    return queryFindings(job, {
      ...(await filteredRows(job)),
      shapes: () => [{ label: rect.join(","), geometry: boxGeometry(boxAround(rect)) }],
    });
  },
};

function insideOf(box: Box): Filter {
  return {
    next({ lon, lat, length }, from) {
      let row = from;
      while (row < length && !boxContains(box, lon[row], lat[row])) row++;
      return row;
    },
  };
}
