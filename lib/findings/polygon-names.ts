/** `--names` with a file of polygons. */
import type { Workspace } from "../analysis.ts";
import { InputError } from "../errors.ts";
import type { Grid } from "../grids/grid.ts";
import { polygonsOf } from "../space/polygons.ts";
import { fitTheGlobe } from "../space/zones/antimeridian.ts";
import { readPolygonsFor } from "../space/zones/file.ts";
import { ZoneFinder } from "../space/zones/finder.ts";
import { packZones, unpackZones } from "../space/zones/pack.ts";
import type { FindingSettings } from "./options.ts";
import type { Subject } from "./subject.ts";

const SAVED = "names";

/** Only the first step of a job may read a user's files. */
export async function savePolygons(job: Workspace<FindingSettings>, file: string): Promise<void> {
  const { layer, crs, zones, zoneName } = job.settings;
  const reading = { layer, crs, zoneName: zones === undefined || zones === file ? zoneName : undefined };
  const polygons = await readPolygonsFor(job.store, file, { ...reading, flag: "--names", noun: "file of names" });
  if (!fitTheGlobe(polygons.zones)) {
    throw new InputError(
      `The polygons of ${file} are not in longitudes and latitudes.`,
      "Give --names polygons in degrees, or a file that declares its system.",
    );
  }
  await job.save(SAVED, packZones(polygons));
}

/** The polygon that holds each place's centre. A cell whose centre is in none, as on a shore, goes by its corners. */
export async function polygonNames(
  job: Workspace<unknown>,
  grid: Grid,
  subjects: Subject[],
): Promise<(string | undefined)[]> {
  const { zones, about } = unpackZones(await job.load(SAVED));
  // Sorting the polygons into a grid takes longer than a few tests against each.
  const finder = new ZoneFinder(zones, { indexed: subjects.length > 500, wraps: true });
  return subjects.map(({ at }) => {
    const corners = grid.side === undefined ? [] : polygonsOf(grid.outline(...at)).flat(2);
    for (const [lon, lat] of [grid.centre(...at), ...corners]) {
      const zone = zones[finder.first(lon, lat)];
      if (zone) return zone.name || `${about.idProperty ?? "Zone"} ${zone.id}`;
    }
    return undefined;
  });
}
