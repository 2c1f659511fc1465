/** Polygons as a file has them, and their way to longitude and latitude. */
import { type FoundCrs, isGeographic } from "../../crs/crs.ts";
import { InputError } from "../../errors.ts";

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

function eachPosition(value: unknown, visit: (position: Position) => void): void {
  if (typeof value !== "object" || value === null) return;
  if (!Array.isArray(value)) {
    const { features, geometry, geometries, coordinates } = value as Record<string, unknown>;
    eachPosition(features ?? geometry ?? geometries ?? coordinates, visit);
  } else if (typeof value[0] === "number" && typeof value[1] === "number") visit(value as Position);
  else for (const member of value) eachPosition(member, visit);
}

/** Converts the layer's positions in place. `given` is `--crs`, which serves where the file declares nothing. */
export async function inDegrees(layer: Layer, file: string, given?: string): Promise<Pick<Layer, "root" | "warnings">> {
  const { root, lacks } = layer;
  const warnings = [...layer.warnings];
  if (layer.crs === undefined && given === undefined && !lacks) return { root, warnings };
  let fitsTheGlobe = true;
  eachPosition(root, (position) => {
    fitsTheGlobe &&= Math.abs(position[0]) <= 360 && Math.abs(position[1]) <= 180;
  });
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
  const { name } = declared.crs;
  const convert = (await import("../../crs/to-degrees.ts")).toDegrees(declared.crs);
  const converted = layer.sharesPositions ? new Set<Position>() : undefined;
  eachPosition(root, (position) => {
    if (converted?.has(position)) return;
    const [lon, lat] = convert(position[0], position[1]);
    if (Number.isNaN(lon + lat)) {
      throw new InputError(
        `${file} has a corner at ${position[0]},${position[1]}, which lies outside its system, ${name}.`,
        "Check the system that it declares, or mend that outline.",
      );
    }
    position[0] = lon;
    position[1] = lat;
    converted?.add(position);
  });
  return { root, warnings: [...warnings, ...declared.warnings] };
}
