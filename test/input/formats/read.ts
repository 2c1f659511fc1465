import { scanPiece } from "../../../lib/events/scan.ts";
import { detectTables } from "../../../lib/input/detect.ts";
import { formatOf } from "../../../lib/input/formats/index.ts";
import { resolveInputs } from "../../../lib/input/resolve.ts";
import { fileStore as store } from "../../../lib/store/files.ts";

/** Every event of some inputs, with its record by column. */
export async function read(
  inputs: string | string[],
  { time = true, splitSize = 1e9, ...settings }: Record<string, unknown> = {},
) {
  const requests = [inputs].flat().map((location) => ({ location }));
  const tables = await detectTables(store, await resolveInputs(store, requests), {
    needs: { place: "coordinates", degrees: true, time, records: true },
    settings: { event: "pickup", timezone: "UTC", ...settings },
  });
  const events = [];
  const records = [];
  const skipped = {};
  const problems = [];
  for (const table of tables) {
    function add(batch) {
      for (let row = 0; row < batch.length; row++) {
        const when = time ? [new Date(batch.time[row]).toISOString().replace(/(?:\.000)?Z$/, "")] : [];
        events.push([batch.lon[row], batch.lat[row], ...when]);
        records.push(Object.fromEntries(batch.record(row).map((field, index) => [table.names[index], field])));
      }
    }
    for (const piece of await formatOf(table).cut(store, table, splitSize)) {
      const report = await scanPiece({ store, table, piece, records: true, consumer: { add, progress() {} } });
      for (const [reason, rows] of Object.entries(report.skipped)) skipped[reason] = (skipped[reason] ?? 0) + rows;
      problems.push(...report.badRows.map(({ problem }) => problem));
    }
  }
  return { events, records, skipped, problems, warnings: tables.flatMap(({ warnings }) => warnings) };
}
