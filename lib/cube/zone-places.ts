/** Zones as the places of a cube. A place's x is its zone's position in the order of the ids, and its y is 0. */
import type { Geometry } from "geojson";
import type { Workspace } from "../analysis.ts";
import { InputError } from "../errors.ts";
import { idLookupOf, prepareZones, zoneFindersOf, zonesOf } from "../grids/zones/job-zones.ts";
import type { Table } from "../input/table.ts";
import type { Box } from "../options/quantities.ts";
import { boxAround, union } from "../space/box.ts";
import { isDegrees } from "../space/distance.ts";
import { neighbours } from "../space/neighbours.ts";
import { FULL_TURN } from "../space/zones/antimeridian.ts";
import type { ZoneFinder } from "../space/zones/finder.ts";
import type { ZoneId } from "../space/zones/ids.ts";
import { type Zone, zoneGeometry } from "../space/zones/zone.ts";
import { decodeJson, encodeJson } from "../util/bytes.ts";
import { indexes } from "../util/numbers.ts";
import type { CubeSettings, Frame } from "./frame.ts";
import { IN_NO_ZONE, type Locator, NO_LOCATION, UNKNOWN_ZONE } from "./locate.ts";
import { bucketOf, type PlaceGroup, type Places } from "./places.ts";

type ZonesJob = Workspace<CubeSettings>;

interface Study {
  /** Each place's index in the zones file. */
  members: number[];
  /** The places that touch each place. */
  touching: number[][];
}

const SAVED = "zone-places";

/** With `--bbox`, only the zones whose bounds meet it are studied. */
export async function prepareZonePlaces(job: ZonesJob): Promise<Pick<Frame, "x" | "y" | "warnings">> {
  const warnings = await prepareZones(job);
  const zones = await zonesOf(job);
  const { bbox } = job.settings;
  const members = indexes(zones.length)
    .filter((index) => !bbox || boxesMeet(bbox, zones[index].bounds))
    .sort((a, b) => compareIds(zones[a].id, zones[b].id));
  if (members.length === 0) {
    throw new InputError(
      `No zone lies in --bbox ${bbox}: the zones span ${union(zones.map(({ bounds }) => bounds))}.`,
      "Widen --bbox, or do without it.",
    );
  }
  const study: Study = { members, touching: neighbours(members.map((index) => zones[index])) };
  await job.save(SAVED, encodeJson(study));
  return { x: [0, members.length - 1], y: [0, 0], warnings };
}

/** Longitudes match modulo 360. */
function boxesMeet(a: Box, b: Box): boolean {
  const meetsTurned = (turn: number): boolean => a[0] <= b[2] + turn && b[0] + turn <= a[2];
  return a[1] <= b[3] && b[1] <= a[3] && [0, FULL_TURN, -FULL_TURN].some(meetsTurned);
}

/** Numbers first. */
function compareIds(a: ZoneId, b: ZoneId): number {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return a < b ? -1 : Number(a > b);
}

function studyOf(job: ZonesJob): Promise<Study> {
  return job.cached(SAVED, async () => decodeJson<Study>(await job.load(SAVED)));
}

export async function zonePlaces(job: ZonesJob): Promise<Places> {
  const [{ members, touching }, all] = await Promise.all([studyOf(job), zonesOf(job)]);
  const zones: Zone[] = members.map((index) => all[index]);
  const near = zones.map((_, place) => withinHops(touching, place, job.settings.radius));
  const outlines: Geometry[] = [];
  function geometry(x: number): Geometry {
    outlines[x] ??= zoneGeometry(zones[x]);
    return outlines[x];
  }
  return {
    count: zones.length,
    area: boxAround(zones.flatMap(({ bounds }) => bounds)),
    eachNeighbour(x, _y, visit) {
      for (const other of near[x]) visit(other, 0);
    },
    eachBucketNear(x, _y, visit) {
      for (const other of near[x]) visit(bucketOf(other, 0));
    },
    groups: () => groupBySize(near),
    label: (x) => [zones[x].id, zones[x].name],
    geometry,
    inScene: (x) => ({ key: [zones[x].id], name: zones[x].name, geometry: geometry(x) }),
  };
}

function withinHops(touching: number[][], place: number, hops: number): number[] {
  const reached = new Set([place]);
  for (let hop = 0, edge = [place]; hop < hops && edge.length > 0; hop++) {
    edge = edge.flatMap((from) => touching[from]).filter((to) => !reached.has(to) && reached.add(to));
  }
  return [...reached];
}

function groupBySize(near: number[][]): PlaceGroup[] {
  const groups = new Map<number, [x: number, y: number][]>();
  for (const [x, { length }] of near.entries()) {
    if (!groups.has(length)) groups.set(length, []);
    groups.get(length)?.push([x, 0]);
  }
  return [...groups].map(([size, places]) => ({ neighbours: size, count: places.length, places: () => places }));
}

/** An event belongs to the zone that its id names, or else to the first that contains it. */
export async function zoneLocators(job: ZonesJob): Promise<(table: Table) => Locator> {
  const [{ members }, { length: count }] = await Promise.all([studyOf(job), zonesOf(job)]);
  const [finderFor, zoneOf] = await Promise.all([zoneFindersOf(job), idLookupOf(job)]);
  const placeOf = new Int32Array(count).fill(IN_NO_ZONE);
  for (const [place, index] of members.entries()) placeOf[index] = place;

  const byId: Locator = (batch, xs) => {
    for (let row = 0, { length } = batch; row < length; row++) {
      const index = zoneOf(batch, row);
      xs[row] = index < 0 ? UNKNOWN_ZONE : placeOf[index];
    }
  };
  function byPoint(finder: ZoneFinder): Locator {
    return ({ length, lon, lat }, xs) => {
      for (let row = 0; row < length; row++) {
        const index = finder.first(lon[row], lat[row]);
        if (lon[row] === 0 && lat[row] === 0) xs[row] = NO_LOCATION;
        else if (index >= 0) xs[row] = placeOf[index];
        else xs[row] = isDegrees(lon[row], lat[row]) ? IN_NO_ZONE : NO_LOCATION;
      }
    };
  }
  return (table) => (table.columns.zone ? byId : byPoint(finderFor(table)));
}
