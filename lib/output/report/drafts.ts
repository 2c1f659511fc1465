/** The places of a page, before their outlines are made, and the rows that are about them. */
import type { Geometry } from "geojson";
import type { CubeScene, FindingsScene, Value } from "../../answer.ts";
import type { Point } from "../../options/quantities.ts";
import { isNumeral } from "../../util/csv.ts";
import type { Bands, PageContent, Place } from "./data.ts";
import { roundedDegrees } from "./outline.ts";
import type { ChosenRow } from "./rows.ts";
import { rounded, seriesOf } from "./series.ts";
import { shortened } from "./text.ts";

/** `key` is what its rows call it. */
export interface Draft extends Omit<Place, "outline"> {
  key?: string;
  geometry: Geometry;
}

export function cubeDrafts({ cell }: CubeScene, places: CubeScene["places"], bands: Bands): Draft[] {
  return places.map((place) => ({
    key: JSON.stringify(place.key.map((value) => (typeof value === "string" ? shortened(value) : value))),
    name: cell === undefined ? zoneName(place.key[0], place.key[1]) : undefined,
    centre: cell === undefined ? undefined : (place.centre.map(roundedDegrees) as Point),
    geometry: place.geometry,
    total: rounded(place.total),
    series: seriesOf(place, bands),
  }));
}

/** Row i is about place i. The places that were compared may go on beyond the rows. */
export function findingDrafts(
  columns: string[],
  rows: ChosenRow[],
  changes: NonNullable<FindingsScene["changes"]>,
): Draft[] {
  const [name, lon, lat] = ["name", "lon", "lat"].map((column) => columns.indexOf(column));
  const drafts = changes.map(
    ({ centre, geometry, ...change }): Draft => ({
      geometry,
      centre: centre.map(roundedDegrees) as Point,
      change: { ...change, z: Math.round(100 * change.z) / 100 },
    }),
  );
  for (const [row, { values, geometry }] of rows.entries()) {
    drafts[row] ??= { geometry: geometry as Geometry, centre: [Number(values[lon]), Number(values[lat])] };
    drafts[row].name = String(values[name]);
  }
  return drafts;
}

function zoneName(zone: Value, name: Value | undefined): string {
  const isCorners = String(name).split(",", 5).filter(isNumeral).length === 4;
  return shortened(name && !isCorners ? String(name) : `Zone ${zone}`);
}

/** Ties each row to its place, adding to `drafts` the places that are not yet there. */
export function placeRows(
  columns: string[],
  rows: ChosenRow[],
  { drafts, keyed, identity }: { drafts: Draft[]; keyed: boolean; identity: string[] },
): PageContent["rows"] {
  const [zone, name, ...keys] = ["zone", "name", ...identity].map((column) => columns.indexOf(column));
  const known = new Map(drafts.map(({ key }, index) => [key, index]));
  return rows.map(({ values, geometry }) => {
    if (!geometry) return { values };
    if (!keyed) return { values, place: drafts.push({ geometry }) - 1 };
    const key = JSON.stringify(keys.map((column) => values[column]));
    if (!known.has(key)) {
      known.set(key, drafts.length);
      drafts.push({ geometry, name: zone < 0 ? undefined : zoneName(values[zone], values[name]) });
    }
    return { values, place: known.get(key) };
  });
}
