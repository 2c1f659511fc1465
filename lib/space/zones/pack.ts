/**
 * Zones as they travel to the tasks, which so need not parse GeoJSON:
 *
 *     how many numbers follow (f64) | every part's points (f64) | the rest as JSON
 */
import { bytesOf, decodeJson, encodeJson, viewAs } from "../../util/bytes.ts";
import { sum } from "../../util/numbers.ts";
import type { ZoneId } from "./ids.ts";
import { Part } from "./part.ts";
import { type AboutZones, makeZone, type ZoneFile } from "./zone.ts";

interface Rest {
  about: AboutZones;
  zones: [id: ZoneId, name: string, ringEnds: (readonly number[])[]][];
}

const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;
const RECTANGLE_LENGTH = 4;

export function packZones({ zones, about }: ZoneFile): Uint8Array {
  const rest: Rest = {
    about,
    zones: zones.map(({ id, name, parts }) => [id, name, parts.map(({ ringEnds }) => ringEnds)]),
  };
  const points = zones.flatMap(({ parts }) => parts.map((part) => part.points));
  const count = Float64Array.of(sum(points.map(({ length }) => length)));
  return Buffer.concat([bytesOf(count), ...points.map(bytesOf), encodeJson(rest)]);
}

export function unpackZones(bytes: Uint8Array): ZoneFile {
  const [count] = viewAs(Float64Array, bytes.subarray(0, NUMBER_BYTES));
  const restStart = (1 + count) * NUMBER_BYTES;
  const points = viewAs(Float64Array, bytes.subarray(NUMBER_BYTES, restStart));
  const { about, zones } = decodeJson<Rest>(bytes.subarray(restStart));
  let end = 0;
  function nextPart(ringEnds: readonly number[]): Part {
    const start = end;
    end += ringEnds.at(-1) ?? RECTANGLE_LENGTH;
    return new Part(points.subarray(start, end), ringEnds);
  }
  return { about, zones: zones.map(([id, name, parts]) => makeZone(id, name, parts.map(nextPart))) };
}
