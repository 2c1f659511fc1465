import { InputError } from "../../errors.ts";
import type { Box } from "../../options/quantities.ts";
import { sum } from "../../util/numbers.ts";
import { counted, grouped, listed, quoted } from "../../util/words.ts";
import { POLE } from "./antimeridian.ts";
import { idText, type ZoneId } from "./ids.ts";
import { type Labelled, labelFeatures, type Naming } from "./labels.ts";
import { Part } from "./part.ts";
import { makeZone, type ZoneFile } from "./zone.ts";

type Json = Record<string, unknown>;

interface Feature extends Labelled {
  parts: Part[];
}

/** Reads the polygons of parsed GeoJSON as zones. Features with one id are one zone. */
export function readGeoJson(root: unknown, file: string, naming: Naming): ZoneFile {
  const all = featuresOf(root).map((feature, index): Feature => {
    const subject = `${file}, feature ${grouped(index + 1)}`;
    return {
      number: index + 1,
      id: feature.id,
      properties: isObject(feature.properties) ? feature.properties : {},
      parts: polygonsOf(geometryOf(feature), subject).flatMap((rings) => toPart(rings, subject) ?? []),
    };
  });
  const features = all.filter(({ parts }) => parts.length > 0);
  if (features.length === 0) throw noPolygonError(root, file);

  const { labels, ...about } = labelFeatures(features, file, naming);
  const groups = new Map<string, { id: ZoneId; name: string; parts: Part[] }>();
  let unlabelled = 0;
  features.forEach(({ parts }, index) => {
    const { id, name } = labels[index];
    if (id === undefined) {
      unlabelled++;
      return;
    }
    const group = groups.get(idText(id)) ?? { id, name, parts: [] };
    groups.set(idText(id), group);
    group.name ||= name;
    for (const part of parts) group.parts.push(part);
  });
  const zones = Array.from(groups.values(), ({ id, name, parts }) => makeZone(id, name, parts));
  for (const zone of zones) checkDegrees(zone.bounds, file);

  const leftOut = { polygon: all.length - features.length, [about.idProperty ?? "id"]: unlabelled };
  const warnings = Object.entries(leftOut)
    .filter(([, count]) => count > 0)
    .map(([lack, count]) => `Left out ${counted(count, "feature")} of ${file} with no ${lack}.`);
  return { zones, about: { format: "geojson", ...about, warnings } };
}

function isObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A bare geometry counts as a feature, and so does each member of a bare collection. */
function featuresOf(value: unknown): Json[] {
  if (Array.isArray(value)) return value.flatMap(featuresOf);
  if (!isObject(value)) return [];
  const members = value.features ?? value.geometries;
  return members === undefined ? [value] : featuresOf(members);
}

function geometryOf(feature: Json): unknown {
  return "geometry" in feature ? feature.geometry : feature;
}

function polygonsOf(geometry: unknown, subject: string): unknown[] {
  if (!isObject(geometry)) return [];
  if (geometry.type === "Polygon") return [geometry.coordinates];
  if (geometry.type === "MultiPolygon") return arrayOf(geometry.coordinates, subject);
  if (geometry.type !== "GeometryCollection") return [];
  return arrayOf(geometry.geometries, subject).flatMap((member) => polygonsOf(member, subject));
}

function arrayOf(value: unknown, subject: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw brokenError(subject, value, "a list");
}

/** Closes rings that are open, and drops heights. An empty polygon gives nothing. */
function toPart(polygon: unknown, subject: string): Part | undefined {
  const rings = arrayOf(polygon, subject)
    .map((ring) => arrayOf(ring, subject))
    .filter((ring) => ring.length > 0);
  if (rings.length === 0) return undefined;
  const points = new Float64Array(2 * sum(rings.map((ring) => ring.length + 1)));
  let end = 0;
  const ringEnds = rings.map((ring) => {
    const start = end;
    end = copyPositions(ring, points, start, subject);
    if (ring.length < 3) throw brokenError(subject, ring, "a ring of three or more positions");
    if (points[start] !== points[end - 2] || points[start + 1] !== points[end - 1]) {
      points.copyWithin(end, start, start + 2);
      end += 2;
    }
    return end;
  });
  return new Part(points.subarray(0, end), ringEnds);
}

function copyPositions(ring: unknown[], points: Float64Array, start: number, subject: string): number {
  let at = start;
  for (let index = 0; index < ring.length; index++) {
    const position = ring[index];
    if (!Array.isArray(position) || typeof position[0] !== "number" || typeof position[1] !== "number") {
      throw brokenError(subject, position, "a position such as [-73.9, 40.7]");
    }
    points[at++] = position[0];
    points[at++] = position[1];
  }
  return at;
}

function brokenError(subject: string, value: unknown, expected: string): InputError {
  return new InputError(
    `${subject}: its geometry has ${value === undefined ? "nothing" : quoted(JSON.stringify(value), 40)} in place of ${expected}.`,
    "Mend that feature, or export the file again as GeoJSON.",
  );
}

function checkDegrees([west, south, east, north]: Box, file: string): void {
  const x = Math.abs(west) > Math.abs(east) ? west : east;
  const y = Math.abs(south) > Math.abs(north) ? south : north;
  if (Math.abs(x) <= 360 && Math.abs(y) <= POLE) return;
  if (Math.abs(x) <= 90 && Math.abs(y) <= 180) {
    throw new InputError(
      `${file} has a latitude of ${y}: its coordinates look swapped, or projected.`,
      "GeoJSON puts longitude first, then latitude, in degrees.",
    );
  }
  throw new InputError(
    `${file} is projected: its coordinates reach ${x},${y}, which cannot be degrees.`,
    "It declares no system, so give that, as in --crs EPSG:27700.",
  );
}

function noPolygonError(root: unknown, file: string): InputError {
  const types = featuresOf(root).map((feature) => (geometryOf(feature) as Json | null)?.type);
  const others = [...new Set(types)].filter((type) => typeof type === "string" && !type.endsWith("Polygon"));
  const only = listed(others.slice(0, 5).map((type) => quoted(String(type), 30)));
  return new InputError(
    `${file} holds no polygon${only && `, only ${only}`}.`,
    "Give GeoJSON with Polygon or MultiPolygon features.",
  );
}
