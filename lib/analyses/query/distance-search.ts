import type { Batch } from "../../events/batch.ts";
import type { Point, Unit } from "../../options/quantities.ts";
import { earthRadius, isDegrees, type Measure, measureIn, notDegreesError } from "../../space/distance.ts";
import { RADIANS_PER_DEGREE } from "../../space/trigonometry.ts";
import type { Filter } from "./filter.ts";
import { noteOffGlobe, type OffGlobe } from "./off-globe.ts";

/** In degrees, and far more than rounding can take from a distance. */
const LATITUDE_SLACK = 1e-9;

export function checkCentre(point: Point, unit: Unit | undefined): void {
  if (unit && !isDegrees(...point)) throw notDegreesError("--point", point, unit);
}

/** Finds the rows that lie within `reach` of a point. */
export class DistanceSearch implements Filter {
  /** It may be changed between rows. */
  reach: number;
  distance = 0;
  readonly tally: OffGlobe = { rows: 0, off: 0 };
  readonly #centre: Point;
  readonly #measure: Measure;
  /** The length of a degree of latitude. Undefined in the plane. */
  readonly #degree: number | undefined;

  constructor(centre: Point, unit: Unit | undefined, reach: number) {
    this.reach = reach;
    this.#centre = centre;
    this.#measure = measureIn(unit);
    this.#degree = unit && earthRadius(unit) * RADIANS_PER_DEGREE;
  }

  next({ lon, lat, length }: Batch, from: number): number {
    const x = this.#centre[0];
    const y = this.#centre[1];
    const degree = this.#degree;
    // Latitude alone rules most rows out, at a fraction of the cost of measuring along the globe.
    const band = degree ? this.reach / degree + LATITUDE_SLACK : Infinity;
    let row = from;
    for (; row < length; row++) {
      if (degree && !isDegrees(lon[row], lat[row])) noteOffGlobe(this.tally, lon[row], lat[row]);
      else if (Math.abs(lat[row] - y) <= band) {
        this.distance = this.#measure(x, y, lon[row], lat[row]);
        if (this.distance <= this.reach) break;
      }
    }
    this.tally.rows += Math.min(row + 1, length) - from;
    return row;
  }
}
