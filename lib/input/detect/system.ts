/** Which system a table's coordinates are in: the one that it declares, or that `--crs` gives. Neither is ever guessed. */
import { type Crs, isGeographic as isInAngles, parameterOf } from "../../crs/crs.ts";
import { declaredCrs, readCrs, usable } from "../../crs/declared.ts";
import { InputError } from "../../errors.ts";
import type { Table } from "../table.ts";
import { says } from "./names.ts";
import { type Coordinates, isGeographic } from "./place-candidates.ts";
import { describe } from "./rank.ts";
import type { Evidence } from "./sample.ts";

/** A system that may be taken. `crs` is undefined for WGS 84. */
interface Offer {
  name: string;
  crs?: Crs;
  warnings: string[];
}

/** Undefined where the numbers are used as they stand: as degrees, or as a plane if `degrees` are not needed. */
export async function chooseSystem(
  evidence: Evidence,
  coordinates: Coordinates,
  degrees: boolean,
): Promise<Table["crs"]> {
  const { name, settings, warnings } = evidence;
  const given = settings.crs === undefined ? undefined : givenSystem(settings.crs);
  const own = ownSystem(evidence, coordinates);
  const isOwnSound = own !== undefined && !(own instanceof InputError) && suits(own, coordinates);
  const taken = isOwnSound ? own : given && suits(given, coordinates) ? given : undefined;
  if (taken) {
    if (given && taken !== given && !(await agree(taken, given, coordinates))) {
      warnings.push(`${name} declares ${taken.name} as its system, so --crs ${given.name} does not apply to it.`);
    }
    warnings.push(...taken.warnings);
    if (!taken.crs) return undefined;
    const { checkPlaces } = await import("./system-advice.ts");
    checkPlaces(evidence, coordinates, { crs: taken.crs, isGiven: taken === given });
    const [srid] = coordinates.srids;
    return taken === own && srid !== undefined ? { ...taken.crs, srid } : taken.crs;
  }
  if (isGeographic(coordinates)) {
    if (degrees || given) acceptDegrees(evidence, coordinates, { own, given });
    return undefined;
  }
  if (!degrees && !given) return undefined;
  if (own instanceof InputError && !given) throw own;
  const { projectedError } = await import("./system-advice.ts");
  const claim = given ? `--crs ${given.name}` : own && `${own.name}, which it declares,`;
  throw projectedError(evidence, coordinates, claim);
}

function givenSystem(written: string): Offer {
  const crs = readCrs(written);
  if ("fault" in crs) {
    throw new InputError(
      `--crs ${crs.name} ${crs.fault}.`,
      "Give a code such as EPSG:27700, or a PROJ string. Without --crs, a run suggests codes that fit the coordinates.",
    );
  }
  return { name: crs.name, ...usable(crs) };
}

/** A system that cannot be used is an error only if nothing else will do. */
function ownSystem({ name }: Evidence, coordinates: Coordinates): Offer | InputError | undefined {
  const { srids, declared = srids.length > 0 ? `EPSG:${srids[0]}` : undefined } = coordinates;
  if (declared === undefined) return undefined;
  try {
    const found = declaredCrs(declared, name);
    const other = srids.find((srid) => declaredCrs(`EPSG:${srid}`, name).crs?.definition !== found.crs?.definition);
    if (other === undefined) return { name: readCrs(declared).name, ...found };
    throw new MixedSystems(
      `${name} has points in more than one system in ${describe(coordinates)}: SRID=${srids[0]} and SRID=${other}.`,
      "Convert them all to one, as ST_Transform does.",
    );
  } catch (error) {
    if (error instanceof InputError && !(error instanceof MixedSystems)) return error;
    throw error;
  }
}

class MixedSystems extends InputError {}

/** Whether the numbers are of the system's kind. Those of a system in kilometres may be as small as degrees. */
function suits({ crs }: Offer, coordinates: Coordinates): boolean {
  const { known, fields } = coordinates;
  const isNamedDegrees = fields.length === 2 && says(fields[0].words, "lon");
  if (!crs || isInAngles(crs))
    return isGeographic(coordinates) || parameterOf(crs?.definition ?? "", "to_degree") !== undefined;
  const isLargeUnit = /\+units=(?:km|mi|us-mi|kmi)\b|\+to_meter=\d{3}/.test(crs.definition);
  return !isGeographic(coordinates) || (!isNamedDegrees && (known.length === 0 || isLargeUnit));
}

/** Whether two systems give the same place, however they are written. */
async function agree(a: Offer, b: Offer, { known }: Coordinates): Promise<boolean> {
  if (!a.crs || !b.crs || known.length === 0) return a.crs?.definition === b.crs?.definition;
  const { toDegrees } = await import("../../crs/to-degrees.ts");
  const [first, second] = [a.crs, b.crs].map((crs) => toDegrees(crs)(...known[0]));
  return Math.hypot(first[0] - second[0], first[1] - second[1]) < 1e-4;
}

/** For numbers that look like degrees, where no system says that they are. */
function acceptDegrees(
  { name, warnings }: Evidence,
  coordinates: Coordinates,
  { own, given }: { own: Offer | InputError | undefined; given: Offer | undefined },
): void {
  const { known, lacks } = coordinates;
  if (known.length === 0) return;
  const reading = "read as longitude and latitude on WGS 84";
  if (own instanceof InputError) warnings.push(`${own.problem} Its coordinates look like degrees, and are ${reading}.`);
  else if (own) {
    throw new InputError(
      `${name} declares ${own.name}, a projected system, but its coordinates look like degrees (such as ${known[0].join(", ")}).`,
      "If they are longitude and latitude, pass --crs EPSG:4326.",
    );
  } else if (given) {
    warnings.push(
      `--crs ${given.name} does not apply to ${name}, which has degrees in ${describe(coordinates)}. They are ${reading}.`,
    );
  } else if (lacks) {
    warnings.push(
      `${name} lacks ${lacks}. Its coordinates look like degrees, and are ${reading}. If they are not, pass --crs.`,
    );
  }
}
