import type { Workspace } from "../../analysis.ts";
import { InputError } from "../../errors.ts";
import { says, wordsOf } from "../../input/detect/names.ts";
import type { Table } from "../../input/table.ts";
import type { Point } from "../../options/quantities.ts";
import { fitTheGlobe, longEdgeWarnings } from "../../space/zones/antimeridian.ts";
import { readZoneFile, type ZoneReading } from "../../space/zones/file.ts";
import { ZoneFinder } from "../../space/zones/finder.ts";
import { type IdLookup, idLookup } from "../../space/zones/ids.ts";
import { chooseIdRemedy } from "../../space/zones/labels.ts";
import { packZones, unpackZones } from "../../space/zones/pack.ts";
import type { AboutZones, Zone, ZoneFile } from "../../space/zones/zone.ts";
import type { Store } from "../../store/store.ts";
import { counted, listed, quoted } from "../../util/words.ts";

type ZonesJob = Workspace<ZoneReading & { zones?: string; index?: "rtree" | "none"; radius?: number }>;

const SAVED = "zones";

/** None for polygons, which are always in degrees. */
export async function rectangleCorners(settings: ZonesJob["settings"], store: Store): Promise<Point[]> {
  const { zones, about } = await readZoneFile(store, settings.zones ?? "", settings);
  if (about.format !== "rectangles") return [];
  return zones.flatMap(({ bounds: [west, south, east, north] }): Point[] => [
    [west, south],
    [east, north],
  ]);
}

/** Reads and checks the job's zones file once, and saves it for the tasks. Returns warnings for the user. */
export async function prepareZones(job: ZonesJob): Promise<string[]> {
  const { zones: file = "" } = job.settings;
  const { zones, about } = await readZoneFile(job.store, file, job.settings);
  const tables = await job.tables();
  const byId = tables.find(({ columns }) => columns.zone);
  const warnings = [...about.warnings];
  if (byId && about.format === "rectangles") {
    throw new InputError(
      `${byId.name} is read by its zone ids (${byId.columns.zone?.name}), and the rectangles in ${file} have none.`,
      "Pass --zones with a file of their polygons, or use a file that has coordinates.",
    );
  }
  if (byId && about.numbered) {
    warnings.push(`The zones in ${file} are matched by their order, from 1. ${chooseIdRemedy(about.candidates)}`);
  }
  warnings.push(...sharedIdWarnings(about, file, byId));
  if (fitTheGlobe(zones) && tables.some((table) => hasLongitudes(job, about, table))) {
    warnings.push(...longEdgeWarnings(zones, file));
  }
  await job.save(SAVED, packZones({ zones, about }));
  await job.cached(SAVED, async () => ({ zones, about }));
  return warnings;
}

/** `byId` is a table whose rows name their zones, which another id would then not match. */
function sharedIdWarnings({ shared, idProperty = "id" }: AboutZones, file: string, byId?: Table): string[] {
  if (!shared) return [];
  const { count, id, names, betterId } = shared;
  const problem =
    `Features of ${file} that have the same ${idProperty} and different names are counted as one zone: ` +
    `${listed(names.map((name) => quoted(name, 40)))} have ${quoted(String(id), 40)}` +
    `${count > 1 ? `, and the same goes for ${counted(count - 1, "other id")}` : ""}.`;
  if (byId) return [`${problem} To keep them apart, give each its own id, there and in ${byId.name}.`];
  if (!betterId) return [`${problem} To keep them apart, give each zone its own ${idProperty} in that file.`];
  const typed = /^\w[\w.:-]*$/.test(betterId) ? betterId : `'${betterId.replaceAll("'", "'\\''")}'`;
  return [`${problem} Pass --zone-id ${typed} to keep them apart.`];
}

/** GeoJSON and the cube are in degrees. Rectangles may lie in any plane, unless the events' own names say otherwise. */
function hasLongitudes({ settings }: ZonesJob, { format }: AboutZones, { columns, crs }: Table): boolean {
  const isCube = settings.radius !== undefined;
  return (
    format === "geojson" ||
    isCube ||
    crs !== undefined ||
    says(wordsOf((columns.lon ?? columns.point)?.name ?? ""), "lon")
  );
}

function preparedOf(job: ZonesJob): Promise<ZoneFile> {
  return job.cached(SAVED, async () => unpackZones(await job.load(SAVED)));
}

/** In the file's order. */
export async function zonesOf(job: ZonesJob): Promise<Zone[]> {
  return (await preparedOf(job)).zones;
}

/** Gives the finder for a table's points. */
export function zoneFindersOf(job: ZonesJob): Promise<(table: Table) => ZoneFinder> {
  return job.cached("zone finders", async () => {
    const { zones, about } = await preparedOf(job);
    const indexed = job.settings.index !== "none";
    const onGlobe = fitTheGlobe(zones);
    const finders: ZoneFinder[] = [];
    return (table) => {
      const wraps = onGlobe && hasLongitudes(job, about, table);
      finders[Number(wraps)] ??= new ZoneFinder(zones, { indexed, wraps });
      return finders[Number(wraps)];
    };
  });
}

export function idLookupOf(job: ZonesJob): Promise<IdLookup> {
  return job.cached("zone ids", async () => idLookup((await zonesOf(job)).map(({ id }) => id)));
}

/** For a run in which no event's id is a zone's. `example` is one of those ids. */
export async function noIdMatchesError(job: ZonesJob, example?: string): Promise<InputError> {
  const { zones, about } = await preparedOf(job);
  const columns = new Set((await job.tables()).flatMap(({ columns }) => columns.zone?.name ?? []));
  const theirs = example === undefined ? "" : `, such as ${quoted(example, 40)},`;
  const ours = `${about.idProperty ?? "id"}, such as ${quoted(String(zones[0].id), 40)}`;
  return new InputError(
    `No id in ${listed([...columns], "or")}${theirs} matches a zone's ${ours}.`,
    `${chooseIdRemedy(about.candidates)} Or name another column with --zone-column.`,
  );
}
