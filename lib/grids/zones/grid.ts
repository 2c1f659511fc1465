/** Zones as the places of a cube. A place's x is its zone's position in the order of the ids, and its y is 0. */

import type { Geometry } from "geojson";
import { InputError } from "../../errors.ts";
import type { Box } from "../../options/quantities.ts";
import { boxAround, union } from "../../space/box.ts";
import { isDegrees } from "../../space/distance.ts";
import { ANY_LONGITUDES } from "../../space/earth.ts";
import { neighbours } from "../../space/neighbours.ts";
import { FULL_TURN } from "../../space/zones/antimeridian.ts";
import type { ZoneFinder } from "../../space/zones/finder.ts";
import type { ZoneId } from "../../space/zones/ids.ts";
import { type Zone, zoneCentre, zoneGeometry } from "../../space/zones/zone.ts";
import { decodeJson, encodeJson } from "../../util/bytes.ts";
import { indexes } from "../../util/numbers.ts";
import {
  type Grid,
  type GridJob,
  type GridPlan,
  type Locator,
  NO_LOCATION,
  OUTSIDE,
  type PlaceGroup,
  type Places,
  type Serials,
  UNKNOWN_ZONE,
} from "../grid.ts";
import { maskOf } from "../mask/region.ts";
import { bucketOfSquare } from "../squares.ts";
import { idLookupOf, prepareZones, zoneFindersOf, zonesOf } from "./job-zones.ts";

interface Study {
  /** Each place's index in the zones file. */
  members: number[];
  /** The places that touch each place. */
  touching: number[][];
}

const SAVED = "zone-places";
const SPARE_IDS = 4;

/** With `--bbox`, only the zones whose bounds meet it are studied, and with `--mask` only those whose centre is in it. */
export async function plan(job: GridJob): Promise<GridPlan> {
  const warnings = await prepareZones(job);
  const zones = await zonesOf(job);
  const { bbox } = job.settings;
  const inBox = indexes(zones.length)
    .filter((index) => !bbox || boxesMeet(bbox, zones[index].bounds))
    .sort((a, b) => compareIds(zones[a].id, zones[b].id));
  if (inBox.length === 0) {
    throw new InputError(
      `No zone lies in --bbox ${bbox}: the zones span ${union(zones.map(({ bounds }) => bounds))}.`,
      "Widen --bbox, or do without it.",
    );
  }
  const mask = await maskOf(job);
  const members = inBox.filter((index) => !mask || mask.contains(...zoneCentre(zones[index])));
  if (mask && members.length === 0) {
    throw new InputError(
      `No zone has its centre in the mask, which spans ${union(mask.boxes)}.`,
      "Use a mask that covers the zones.",
    );
  }
  const study: Study = { members, touching: neighbours(members.map((index) => zones[index])) };
  await job.save(SAVED, encodeJson(study));
  return {
    area: { x: [0, members.length - 1], y: [0, 0] },
    longitudes: ANY_LONGITUDES,
    warnings: [...warnings, ...(mask?.warnings ?? [])],
  };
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

function studyOf(job: GridJob): Promise<Study> {
  return job.cached(SAVED, async () => decodeJson<Study>(await job.load(SAVED)));
}

export async function open(job: GridJob): Promise<Grid> {
  const [{ members, touching }, all] = await Promise.all([studyOf(job), zonesOf(job)]);
  const zones: Zone[] = members.map((index) => all[index]);
  const outlines: Geometry[] = [];
  return {
    name: "zones",
    columns: [["zone", "name"], []],
    ...(await zoneLocators(job)),
    bucketOf: bucketOfSquare,
    placesIn: () => zonePlaces(zones, touching, job.settings.radius),
    label: (x) => [zones[x].id, zones[x].name],
    centre: (x) => zoneCentre(zones[x]),
    outline(x) {
      outlines[x] ??= zoneGeometry(zones[x]);
      return outlines[x];
    },
    coarser: () => [],
  };
}

function zonePlaces(zones: Zone[], touching: number[][], radius: number): Places {
  const near = zones.map((_, place) => withinHops(touching, place, radius));
  return {
    count: zones.length,
    bounds: boxAround(zones.flatMap(({ bounds }) => bounds)),
    eachNeighbour(x, _y, visit) {
      for (const other of near[x]) visit(other, 0);
    },
    eachBucketNear(x, _y, visit) {
      for (const other of near[x]) visit(bucketOfSquare(other, 0));
    },
    groups: () => groupBySize(near),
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
async function zoneLocators(job: GridJob): Promise<Pick<Grid, "locator" | "serials">> {
  const [{ members }, { length: count }] = await Promise.all([studyOf(job), zonesOf(job)]);
  const [finderFor, { zoneOf, smallIds }] = await Promise.all([zoneFindersOf(job), idLookupOf(job)]);
  const placeOf = new Int32Array(count).fill(OUTSIDE);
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
        else xs[row] = isDegrees(lon[row], lat[row]) ? OUTSIDE : NO_LOCATION;
      }
    };
  }
  const serials = smallIds && idSerials(new Map(smallIds.map(([id, index]) => [id, placeOf[index]])));
  return {
    locator: (table) => (table.columns.zone ? byId : byPoint(finderFor(table))),
    serials: (table) => (table.columns.zone ? serials : undefined),
  };
}

/** Events are counted by their ids as they stand, so that each id is located once. */
function idSerials(places: Map<number, number>): Serials {
  const ids = [...places.keys()].sort((a, b) => a - b);
  return {
    // Codes for unknown places mostly lie just beyond the real ones.
    ids: [Math.max(0, ids[0] - SPARE_IDS), ids[ids.length - 1] + SPARE_IDS],
    serialsOf: ({ zone }) => zone,
    placeOf: (id) => [places.get(id) ?? UNKNOWN_ZONE, 0],
  };
}
