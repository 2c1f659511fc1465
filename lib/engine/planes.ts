/**
 * A query with no unit works in any plane. Tables that declare a projected system are converted for it like any other,
 * unless the rest of the query is in plane coordinates too.
 */
import type { JobTable } from "../analysis.ts";
import { isGeographic } from "../crs/crs.ts";
import { InputError } from "../errors.ts";
import type { Point } from "../options/quantities.ts";
import { isDegrees } from "../space/distance.ts";

export interface Query {
  /** The points that it names itself, or the corners of its rectangles. Undefined for a join of tables. */
  points?: Point[];
  /** `--crs`, which always asks for degrees. */
  crs?: string;
}

/** The formats whose points a join with no unit measures in their own system, if all are in the same one. */
const JOINED_IN_PLANE = new Set(["parquet", "text"]);

/** Takes the system from the tables that are to be read as a plane. */
export function settlePlanes(tables: JobTable[], { points, crs }: Query): void {
  const projected = tables.filter((table) => table.crs && !isGeographic(table.crs));
  const [first] = projected;
  if (!first) return;
  const plane = tables.find(({ crs, columns }) => !crs && (columns.lon ?? columns.point)?.isProjected);
  const offGlobe = points?.find((point) => !isDegrees(...point));
  if (crs !== undefined) {
    if (offGlobe && points?.every((point) => !isDegrees(...point)) && !surroundsGlobe(points)) {
      throw new InputError(
        `With --crs the events are in longitude and latitude, but the query is at ${offGlobe.join(",")}, which cannot be degrees.`,
        "Give the query in degrees, or leave --crs out to work in the coordinates' own plane.",
      );
    }
  } else if (plane || offGlobe || isPlaneByDefault(tables, points)) {
    const other = projected.find((table) => table.crs?.definition !== first.crs?.definition);
    if (other) {
      first.warnings.push(
        `${first.name} is in ${first.crs?.name} and ${other.name} in ${other.crs?.name}, and both are read as one plane. ` +
          "Give the query in degrees, or a unit with its distance, to have them converted.",
      );
    }
    for (const table of projected) table.crs = undefined;
    return;
  }
  if (!points) {
    first.warnings.push(
      `${first.name} is converted to longitude and latitude, so a distance with no unit is in degrees. For metres, write it as 100m.`,
    );
  }
}

function surroundsGlobe(points: Point[]): boolean {
  return [0, 1].every((axis) => points.some((point) => point[axis] < 0) && points.some((point) => point[axis] > 0));
}

/** A lone point at the origin says nothing of its plane, and a join has no point at all. */
function isPlaneByDefault(tables: JobTable[], points: Point[] | undefined): boolean {
  if (points) return points.length === 1 && points[0].every((value) => value === 0);
  const definition = tables[0].crs?.definition;
  return tables.every(({ crs, layout }) => crs?.definition === definition && JOINED_IN_PLANE.has(layout.format));
}
