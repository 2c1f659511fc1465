/** Which coordinate is which. */
import { InputError } from "../../errors.ts";
import { senseOf } from "./names.ts";
import { flipped, isGeographic, isOnGlobe, isWellKnown, type Pair, type PlaceCandidate } from "./place-candidates.ts";
import { asTyped, describe } from "./rank.ts";
import { type Evidence, mostly, shown } from "./sample.ts";

/** South of this there is only Antarctica and its ocean, which is where the eastern Americas land when swapped. */
const FAR_SOUTH = -60;

/** A few wild values prove nothing. */
function isImpossible(pairs: Pair[]): boolean {
  return 5 * pairs.filter((pair) => !isOnGlobe(pair) && isOnGlobe(flipped(pair))).length > pairs.length;
}

function isUnlikely(pairs: Pair[]): boolean {
  return mostly(pairs, ([lon, lat]) => lat < FAR_SOUTH && lon >= FAR_SOUTH && lon <= 75);
}

/** Whether latitude comes first, where no column's name says which is which. */
export function isLatitudeFirst(evidence: Evidence, candidate: PlaceCandidate, degrees: boolean): boolean {
  const { known, fields } = candidate;
  if (known.length === 0 || !isGeographic(candidate) || isWellKnown(fields[0].values[0])) return false;
  const reversed = known.map(flipped);
  if (isImpossible(known) !== isImpossible(reversed)) return isImpossible(known);
  const named = fields[0].words.map(senseOf).find((sense) => sense === "lon" || sense === "lat" || sense === "x");
  if (named) return named === "lat";
  if (isUnlikely(reversed)) return false;
  // Maps and open data portals write `48.85, 2.35`, with a space and no brackets.
  const latitudeFirst = isUnlikely(known) || (fields.length === 1 && /^[-+\d.]+, /.test(fields[0].values[0]));
  const [first, second = first] = fields.map((field) => asTyped(evidence, field));
  const otherwise = latitudeFirst ? [`--lon ${first}`, `--lat ${second}`] : [`--lat ${first}`, `--lon ${second}`];
  if (degrees || latitudeFirst) {
    const why = isUnlikely(known) ? ", since otherwise it lies in Antarctica" : "";
    const order = `${latitudeFirst ? "latitude" : "longitude"} first${why}`;
    evidence.warnings.push(
      `Read ${describe(candidate)} of ${evidence.name} as ${order}. ` +
        `If the two are swapped, pass ${otherwise.slice(0, fields.length).join(" ")}.`,
    );
  }
  return latitudeFirst;
}

/** Refuses or warns of degrees that look swapped. `known` is longitude first. */
export function checkOrder(evidence: Evidence, { known, fields }: PlaceCandidate, degrees: boolean): void {
  const { name } = evidence;
  const isPlane = !degrees && !fields[0].words.some((word) => senseOf(word) === "lon");
  const impossible = isImpossible(known);
  if (isPlane || !(impossible || isUnlikely(known))) return;

  const [lon, lat = lon] = fields;
  const example = known.find((pair) => (impossible ? !isOnGlobe(pair) : pair[1] < FAR_SOUTH))?.[1];
  const problem =
    `Latitude and longitude look swapped in ${name}: ${shown(lat.name)} gives latitudes such as ${example}, ` +
    `${impossible ? "beyond the poles" : "in Antarctica"}.`;
  const remedy =
    lon === lat
      ? "Write each point with its coordinates the other way round."
      : `If they are, pass --lon ${asTyped(evidence, lat)} --lat ${asTyped(evidence, lon)}.`;
  if (impossible && degrees) throw new InputError(problem, remedy);
  evidence.warnings.push(`${problem} ${remedy}`);
}
