import { InputError } from "../errors.ts";
import { readZoneFile } from "../space/zones/file.ts";
import { ZoneFinder } from "../space/zones/finder.ts";
import { chooseIdRemedy, type Naming } from "../space/zones/labels.ts";
import { packZones, unpackZones } from "../space/zones/pack.ts";
import type { Zone, ZoneFile } from "../space/zones/zone.ts";
import { listed, quoted } from "../util/words.ts";
import type { Workspace } from "./analysis.ts";

type ZonesJob = Workspace<Naming & { zones?: string; index?: "rtree" | "none" }>;

const SAVED = "zones";

/** Reads and checks the job's zones file once, and saves it for the tasks. Returns warnings for the user. */
export async function prepareZones(job: ZonesJob): Promise<string[]> {
  const { zones: file = "", zoneId, zoneColumn } = job.settings;
  const { zones, about } = await readZoneFile(job.store, file, { zoneId, zoneColumn });
  const tables = await job.tables();
  const byId = tables.find(({ columns }) => columns.zone);
  const warnings = [...about.warnings];
  if (byId && about.format === "rectangles") {
    throw new InputError(
      `${byId.name} is read by its zone ids (${byId.columns.zone?.name}), and the rectangles in ${file} have none.`,
      "Pass --zones with the zones' GeoJSON, or use a file that has coordinates.",
    );
  }
  if (byId && about.numbered) {
    warnings.push(`The zones in ${file} are matched by their order, from 1. ${chooseIdRemedy(about.candidates)}`);
  }
  await job.save(SAVED, packZones({ zones, about }));
  await job.cached(SAVED, async () => ({ zones, about }));
  return warnings;
}

function preparedOf(job: ZonesJob): Promise<ZoneFile> {
  return job.cached(SAVED, async () => unpackZones(await job.load(SAVED)));
}

/** In the file's order. */
export async function zonesOf(job: ZonesJob): Promise<Zone[]> {
  return (await preparedOf(job)).zones;
}

export function zoneFinderOf(job: ZonesJob): Promise<ZoneFinder> {
  const indexed = job.settings.index !== "none";
  return job.cached("zone finder", async () => new ZoneFinder(await zonesOf(job), { indexed }));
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
