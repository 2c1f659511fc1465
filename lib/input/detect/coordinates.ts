import { InputError } from "../../errors.ts";
import type { Column, Columns, ValueFormat } from "../table.ts";
import { sridOf } from "../values/point.ts";
import { checkOrder, isLatitudeFirst } from "./axes.ts";
import { STANDINGS, says } from "./names.ts";
import {
  asNumber,
  asPoint,
  type Coordinates,
  coincide,
  flipped,
  isGeographic,
  isWellKnown,
  namedPairs,
  type PlaceCandidate,
  placeCandidateOf,
  pointCandidates,
  precisePairs,
} from "./place-candidates.ts";
import { asTyped, breakTie, describe, highest } from "./rank.ts";
import { columnOf, type Evidence, type Field, flaggedField, offer, requireKind, shown } from "./sample.ts";

export interface Place {
  columns: Pick<Columns, "lon" | "lat" | "point" | "zone">;
  pointOrder: ValueFormat["pointOrder"];
  /** Only where they may be in another system than WGS 84. */
  coordinates?: Coordinates;
}

/** A candidate and why it was taken. */
interface Choice {
  candidate: PlaceCandidate;
  reason: string;
  /** Whether it is known that longitude comes first, or latitude. */
  order?: ValueFormat["pointOrder"];
}

/** The columns that flags name, or that names and values point to. Undefined if there are none. */
export function chooseCoordinates(
  evidence: Evidence,
  { degrees, byValues }: { degrees: boolean; byValues: boolean },
): Place | undefined {
  const choice = byFlags(evidence) ?? byNames(evidence) ?? (byValues ? byValuesAlone(evidence) : undefined);
  if (!choice) return undefined;
  const { candidate, reason, order } = choice;
  const latitudeFirst = order ? order === "latlon" : isLatitudeFirst(evidence, candidate, degrees);
  const fields = latitudeFirst ? candidate.fields.toReversed() : candidate.fields;
  const ordered = { ...candidate, fields, known: latitudeFirst ? candidate.known.map(flipped) : candidate.known };
  const isProjected = !isGeographic(candidate);
  if (!isProjected) checkOrder(evidence, ordered, degrees);
  const said = declarationOf(evidence, candidate);
  const isPlain = !isProjected && !(said.declared ?? said.lacks ?? said.srids[0] ?? evidence.settings.crs);
  const coordinates = isPlain ? undefined : { ...ordered, ...said };
  const first = (why: string): Column => ({ ...columnOf(fields[0], why), ...(isProjected && { isProjected }) });
  if (fields.length === 2) {
    return { columns: { lon: first(reason), lat: columnOf(fields[1], reason) }, pointOrder: "lonlat", coordinates };
  }
  const point = first(`${reason}, ${isProjected ? "x" : latitudeFirst ? "latitude" : "longitude"} first`);
  return { columns: { point }, pointOrder: latitudeFirst ? "latlon" : "lonlat", coordinates };
}

/** What a file says of its geometry holds for two columns that repeat it, too. */
function declarationOf(
  { geometry, fields }: Evidence,
  candidate: PlaceCandidate,
): Omit<Coordinates, keyof PlaceCandidate> {
  const [{ index, values }] = candidate.fields;
  const srids = candidate.fields.length === 1 ? [...new Set(values.flatMap((value) => sridOf(value) ?? []))] : [];
  const shape = fields.find((field) => field.index === geometry?.index);
  const isRepeat =
    shape &&
    candidate.fields.length === 2 &&
    coincide(candidate, { ...placeCandidateOf(shape), fields: candidate.fields });
  if (isRepeat || index === geometry?.index) return { declared: geometry?.crs, lacks: geometry?.lacks, srids };
  return { declared: geometry?.others?.[index], srids };
}

function byFlags(evidence: Evidence): Choice | undefined {
  const { settings, fields } = evidence;
  const lon = settings.lon === undefined ? undefined : flaggedField(evidence, "--lon", settings.lon);
  const lat = settings.lat === undefined ? undefined : flaggedField(evidence, "--lat", settings.lat);
  const given = lon ?? lat;
  if (!given) return undefined;
  const flag = lon ? "--lon" : "--lat";
  const reason = `named by ${lon && lat ? "--lon and --lat" : flag}`;
  if (lon === lat || (!(lon && lat) && given.values.some(asPoint))) {
    // One flag on a column of pairs says which coordinate comes first.
    requireKind(evidence, given, "a point, though both --lon and --lat name it", (value) => !!asPoint(value));
    const isPair = lon !== lat && !isWellKnown(given.values[0]);
    return { candidate: placeCandidateOf(given), reason, order: isPair ? (lon ? "lonlat" : "latlon") : undefined };
  }
  const pairs = [...namedPairs(fields, "lon", "lat"), ...namedPairs(fields, "x", "y")];
  const others = fields.filter(
    (field) => field !== given && (fields.length === 2 || says(field.words, lon ? "lat" : "lon")),
  );
  const partner =
    (lon && lat) ??
    pairs.find((pair) => pair.includes(given))?.find((field) => field !== given) ??
    (others.length === 1 ? others[0] : undefined);
  if (!partner) {
    throw new InputError(
      `${evidence.name} does not show which column goes with ${flag} ${shown(given.name)}.`,
      `Pass ${lon ? "--lat" : "--lon"} too. ${offer(evidence)}`,
    );
  }
  const both = lon ? [lon, partner] : [partner, given];
  for (const field of both) requireNumbers(evidence, field);
  return { candidate: placeCandidateOf(...both), reason: lon && lat ? reason : `the pair ${reason}`, order: "lonlat" };
}

function requireNumbers(evidence: Evidence, field: Field): void {
  requireKind(evidence, field, "a decimal number", (value) => asNumber(value) !== undefined);
}

function byNames(evidence: Evidence): Choice | undefined {
  const { fields, hasHeader, thorough, geometry, settings } = evidence;
  if (!hasHeader) return undefined;
  const isNumeric = ({ values }: Field) => values.length === 0 || values.some((value) => asNumber(value) !== undefined);
  const spherical = namedPairs(fields, "lon", "lat");
  const taken = new Set(spherical.flat());
  const planar = namedPairs(
    fields.filter((field) => !taken.has(field)),
    "x",
    "y",
  );
  const pairs = [...spherical, ...planar]
    .filter((pair) => pair.every(isNumeric))
    .map((pair) => placeCandidateOf(...pair));
  // Where a point in degrees only repeats two columns, those say which coordinate is which.
  const isDeclared = (point: PlaceCandidate) =>
    !isGeographic(point) &&
    (point.fields[0].index === geometry?.index || sridOf(point.fields[0].values[0]) !== undefined);
  const points = pointCandidates(fields).filter(
    (point) => isDeclared(point) || !pairs.some((pair) => isEcho(point, pair)),
  );
  const isPrimary = (candidate: PlaceCandidate) => candidate.fields[0].index === geometry?.index;
  const primary = fields.filter(({ index, values }) => index === geometry?.index && values.length === 0);
  const all = [...pairs, ...points, ...primary.map((field) => placeCandidateOf(field))];
  if (all.length === 0) {
    for (const field of spherical.flat()) requireNumbers(evidence, field);
    return undefined;
  }

  const tied = highest(all, (candidate) => [
    (candidate.fields[0].standing === "end") === (settings.event === "dropoff"),
    !thorough || candidate.known.length > 0,
    isGeographic(candidate),
    isDeclared(candidate),
    candidate.fields.length === 1 || taken.has(candidate.fields[0]),
    isPrimary(candidate) ? STANDINGS.length : STANDINGS.indexOf(candidate.fields[0].standing),
    candidate.fields.length,
  ]);
  const candidate = breakTie(evidence, tied, {
    role: "place",
    agree: coincide,
    flags: (each) => flagsFor(evidence, each),
  });
  checkEnd(evidence, candidate.fields[0]);
  const rivals = all.filter((other) => other !== candidate).slice(0, 2);
  const basis = candidate.fields.length === 2 ? "its name and its values fit" : "it holds points";
  const reason = rivals.length > 0 ? `${basis}, and it goes before ${rivals.map(describe).join(" and ")}` : basis;
  return { candidate, reason, order: candidate.fields.length === 2 ? "lonlat" : undefined };
}

function isEcho(point: PlaceCandidate, pair: PlaceCandidate): boolean {
  return (point.fields[0].standing === "end") === (pair.fields[0].standing === "end") && coincide(point, pair);
}

/** Drop-offs are never stood in for. The only place there is will do for pick-ups, which are the default. */
export function checkEnd({ name, settings, warnings }: Evidence, { standing, name: column }: Field): void {
  if (settings.event === "dropoff" && standing !== "end") throw noDropoffError(name);
  if (settings.event === "pickup" && standing === "end") {
    warnings.push(`${name} shows no pick-up place, so ${shown(column)} is taken.`);
  }
}

function noDropoffError(name: string): InputError {
  return new InputError(
    `${name} shows no drop-off place.`,
    "Leave out --event dropoff, or name the columns with --lon and --lat.",
  );
}

function flagsFor(evidence: Evidence, { fields }: PlaceCandidate): string {
  const [lon, lat = lon] = fields.map((field) => asTyped(evidence, field));
  return `--lon ${lon} --lat ${lat}`;
}

/** For a table with no header, or one whose names mean nothing here. Of two places, the first is the pick-up. */
function byValuesAlone(evidence: Evidence): Choice | undefined {
  const { fields, hasHeader, settings, name } = evidence;
  const candidates = hasHeader ? precisePairs(fields, 4).filter(isGeographic) : unnamedCandidates(fields);
  if (candidates.length === 0 || (hasHeader && candidates.length > 1)) return undefined;
  const [first, second] = candidates;
  const isTrip = candidates.length === 2 && !first.fields.includes(second.fields[0]) && areAlike(first, second);
  if (settings.event === "dropoff" && !isTrip) throw noDropoffError(name);
  if (isTrip) {
    const [candidate, nth] = settings.event === "pickup" ? [first, "first"] : [second, "second"];
    return { candidate, reason: `the ${nth} of two places in each row` };
  }
  const candidate = breakTie(evidence, candidates, {
    role: "place",
    agree: coincide,
    flags: (each) => flagsFor(evidence, each),
  });
  if (fields.length === 2 && candidate.fields.length === 2 && !hasHeader) {
    return { candidate, reason: "each row is a bare x,y", order: "lonlat" };
  }
  if (hasHeader)
    evidence.warnings.push(`Took ${describe(candidate)} of ${name} for coordinates by their values alone.`);
  return { candidate, reason: "only these values look like coordinates" };
}

function unnamedCandidates(fields: Field[]): PlaceCandidate[] {
  const points = pointCandidates(fields);
  if (points.length > 0) return points;
  for (const decimals of [4, 3, 2, 1]) {
    const precise = precisePairs(fields, decimals);
    if (precise.length > 0) return highest(precise, (candidate) => [isGeographic(candidate)]);
  }
  const numeric = fields.filter(({ values }) => values.some((value) => asNumber(value) !== undefined));
  return numeric.length === 2 ? [placeCandidateOf(...numeric)] : [];
}

/** The two ends of a trip lie in the same part of the world. */
function areAlike(a: PlaceCandidate, b: PlaceCandidate): boolean {
  const spanOf = ({ known }: PlaceCandidate, axis: number) => known.map((pair) => pair[axis]);
  return [0, 1].every((axis) => {
    const [first, second] = [spanOf(a, axis), spanOf(b, axis)];
    const reach = Math.max(1, Math.max(...first) - Math.min(...first));
    const apart = Math.max(Math.min(...second) - Math.max(...first), Math.min(...first) - Math.max(...second));
    return first.length === 0 || second.length === 0 || apart <= reach;
  });
}
