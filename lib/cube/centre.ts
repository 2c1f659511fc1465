import type { Workspace } from "../analysis.ts";
import { firstEvents } from "../events/preview.ts";
import { formatOf } from "../input/formats/index.ts";
import type { Point } from "../options/quantities.ts";
import { USUAL_LONGITUDES } from "../space/earth.ts";
import { centreOf, DegreeCounter } from "./by-degree.ts";

const ENOUGH_EVENTS = 2000;

/** From the first events of the largest input. The mappers check it, and a wrong guess costs a second scan. */
export async function guessCentre({ store, tables }: Workspace<unknown>): Promise<Point> {
  const table = (await tables()).reduce((a, b) => (b.object.size > a.object.size ? b : a));
  const [piece] = await formatOf(table).cut(store, table, table.object.size + 1);
  const counter = new DegreeCounter();
  let events = 0;
  await firstEvents(store, { table, piece }, (batch) => {
    counter.add(batch);
    events += batch.length;
    return events >= ENOUGH_EVENTS;
  });
  return centreOf(counter.tally, USUAL_LONGITUDES);
}
