/**
 * Zones as they travel to the tasks, which so need neither parse GeoJSON nor sort the grid:
 *
 *     the byte lengths of the next four (4 × u32) | points (f64) | cells (i32) | links (i32) | the rest as JSON
 */
import { bytesOf, decodeJson, encodeJson, viewAs } from "../../util/bytes.ts";
import type { Frame } from "./cover.ts";
import type { SortedCells } from "./grid.ts";
import { Part } from "./part.ts";
import { type AboutZones, makeZone, type ZoneFile, type ZoneId } from "./zone.ts";

export interface PreparedZones extends ZoneFile {
  /** Absent where no point will be looked up in the grid. */
  sorted?: SortedCells;
}

interface Rest {
  about: AboutZones;
  frame?: Frame;
  zones: [id: ZoneId, name: string, ...ringEnds: (readonly number[])[]][];
}

const BLOCKS = 4;
const HEADER_BYTES = BLOCKS * Uint32Array.BYTES_PER_ELEMENT;
const RECTANGLE_LENGTH = 4;

export function packZones({ zones, about, sorted }: PreparedZones): Uint8Array {
  const rest: Rest = {
    about,
    frame: sorted?.frame,
    zones: zones.map(({ id, name, parts }) => [id, name, ...parts.map(({ ringEnds }) => ringEnds)]),
  };
  const points = Buffer.concat(zones.flatMap(({ parts }) => parts.map((part) => bytesOf(part.points))));
  const none = new Int32Array();
  const blocks = [points, bytesOf(sorted?.cells ?? none), bytesOf(sorted?.links ?? none), encodeJson(rest)];
  return Buffer.concat([bytesOf(Uint32Array.from(blocks, ({ length }) => length)), ...blocks]);
}

export function unpackZones(bytes: Uint8Array): PreparedZones {
  let offset = HEADER_BYTES;
  const [coordinates, cells, links, json] = Array.from(viewAs(Uint32Array, bytes.subarray(0, offset)), (length) => {
    offset += length;
    return bytes.subarray(offset - length, offset);
  });
  const { about, frame, zones } = decodeJson<Rest>(json);
  const points = viewAs(Float64Array, coordinates);
  let end = 0;
  function nextPart(ringEnds: readonly number[]): Part {
    const start = end;
    end += ringEnds.at(-1) ?? RECTANGLE_LENGTH;
    return new Part(points.subarray(start, end), ringEnds);
  }
  return {
    about,
    zones: zones.map(([id, name, ...parts]) => makeZone(id, name, parts.map(nextPart))),
    sorted: frame && { frame, cells: viewAs(Int32Array, cells), links: viewAs(Int32Array, links) },
  };
}
