/** Polygons as a file has them, and their way to longitude and latitude. */
import { type Crs, type FoundCrs, isGeographic } from "../../crs/crs.ts";
import { InputError } from "../../errors.ts";
import { indexes } from "../../util/numbers.ts";

export interface Layer {
  /** Parsed GeoJSON, but in the file's own coordinates. */
  root: unknown;
  /** The system that the file declares. */
  crs?: string;
  /** Where the system should have been declared and is not. */
  lacks?: string;
  /** Whether one array may stand for a position in several places, as among TopoJSON's neighbours. */
  sharesPositions?: boolean;
  warnings: string[];
}

type Position = [x: number, y: number];

/** With this many positions, fitting polynomials as for events takes less time than asking proj4 for each. */
const WORTH_FITTING = 20_000;

function addPositions(value: unknown, positions: Position[]): void {
  if (typeof value !== "object" || value === null) return;
  if (!Array.isArray(value)) {
    const { features, geometry, geometries, coordinates } = value as Record<string, unknown>;
    addPositions(features ?? geometry ?? geometries ?? coordinates, positions);
  } else if (typeof value[0] === "number" && typeof value[1] === "number") positions.push(value as Position);
  else for (let at = 0; at < value.length; at++) addPositions(value[at], positions);
}

/** Converts the layer's positions in place. `given` is `--crs`, which serves where the file declares nothing. */
export async function inDegrees(layer: Layer, file: string, given?: string): Promise<Pick<Layer, "root" | "warnings">> {
  const { root, lacks } = layer;
  const warnings = [...layer.warnings];
  if (layer.crs === undefined && given === undefined && !lacks) return { root, warnings };
  const positions: Position[] = [];
  addPositions(root, positions);
  const fitsTheGlobe = positions.every((position) => Math.abs(position[0]) <= 360 && Math.abs(position[1]) <= 180);
  const written = layer.crs ?? (fitsTheGlobe ? undefined : given);
  if (written === undefined) {
    if (lacks && !fitsTheGlobe) {
      throw new InputError(
        `${file} is projected, and lacks ${lacks}, which says in what system.`,
        "Put that file beside it, or give the system, as in --crs EPSG:27700.",
      );
    }
    return { root, warnings };
  }
  let declared: FoundCrs | undefined;
  try {
    declared = (await import("../../crs/declared.ts")).declaredCrs(written, file);
  } catch (error) {
    if (!fitsTheGlobe || !(error instanceof InputError)) throw error;
  }
  if (declared && !declared.crs) return { root, warnings: [...warnings, ...declared.warnings] };
  if (!declared?.crs || (fitsTheGlobe && !isGeographic(declared.crs))) {
    warnings.push(`${file} declares another coordinate system, but its numbers fit degrees, and were read as those.`);
    return { root, warnings };
  }
  await convertAll(layer.sharesPositions ? [...new Set(positions)] : positions, declared.crs, file);
  return { root, warnings: [...warnings, ...declared.warnings] };
}

async function convertAll(positions: Position[], crs: Crs, file: string): Promise<void> {
  const { length } = positions;
  const [xs, ys] = [new Float64Array(length), new Float64Array(length)];
  for (let at = 0; at < length; at++) {
    xs[at] = positions[at][0];
    ys[at] = positions[at][1];
  }
  const isFitted = length >= WORTH_FITTING && !isGeographic(crs);
  const left = isFitted ? [] : indexes(length);
  // It also leaves what would be a placeholder among events, such as 0,0, which may be a true corner.
  if (isFitted) (await import("../../crs/converter.ts")).converterFor(crs).convert({ xs, ys, length }, left);
  const convert = (await import("../../crs/to-degrees.ts")).toDegrees(crs);
  for (const at of left) {
    const [x, y] = positions[at];
    [xs[at], ys[at]] = convert(x, y);
    if (Number.isNaN(xs[at] + ys[at])) {
      throw new InputError(
        `${file} has a corner at ${x},${y}, which lies outside its system, ${crs.name}.`,
        "Check the system that it declares, or mend that outline.",
      );
    }
  }
  for (let at = 0; at < length; at++) {
    positions[at][0] = xs[at];
    positions[at][1] = ys[at];
  }
}
