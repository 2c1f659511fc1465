/** What `zones` and `range-join` both say of their zones. */

import type { QueryScene } from "../../answer.ts";
import type { Batch } from "../../events/batch.ts";
import type { Point } from "../../options/quantities.ts";
import { boxContains, union } from "../../space/box.ts";
import { isDegrees } from "../../space/distance.ts";
import { type Zone, zoneGeometry } from "../../space/zones/zone.ts";

export function zoneShapes(zones: readonly Zone[]): QueryScene["shapes"] {
  return zones.map((zone) => ({ label: zone.name || String(zone.id), geometry: zoneGeometry(zone) }));
}

/** No match at all is a fair answer, but more often the events and the zones are not in the same coordinates. */
export function noMatchWarnings(zones: readonly Zone[], reports: readonly { example?: Point }[]): string[] {
  const example = reports.find((report) => report.example)?.example;
  if (!example) return [];
  const [x, y] = example;
  const bounds = union(zones.map((zone) => zone.bounds));
  const warning = `No event lies in any zone. One is at ${x},${y}, and the zones span ${bounds.join(",")}.`;
  if (boxContains(bounds, x, y)) return [warning];
  if (boxContains(bounds, y, x)) return [`${warning} Longitude and latitude look swapped: see --lon and --lat.`];
  const projected = !isDegrees(x, y) && isDegrees(bounds[0], bounds[1]) && isDegrees(bounds[2], bounds[3]);
  return [projected ? `${warning} The events look projected: pass --crs with their system.` : warning];
}

/** A batch's first point other than 0,0, which trip records write for a missing location. */
export function exampleIn({ lon, lat, length }: Batch): Point | undefined {
  for (let row = 0; row < length; row++) if (lon[row] !== 0 || lat[row] !== 0) return [lon[row], lat[row]];
  return undefined;
}
