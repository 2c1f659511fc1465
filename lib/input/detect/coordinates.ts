import { InputError } from "../../errors.ts";
import type { Columns, ValueFormat } from "../table.ts";
import { checkDegrees, isLatitudeFirst } from "./axes.ts";
import { STANDINGS, says } from "./names.ts";
import { asTyped, breakTie, describe, highest } from "./rank.ts";
import { columnOf, type Evidence, type Field, flaggedField, offer, requireKind, shown } from "./sample.ts";
import {
  asNumber,
  asPoint,
  coincide,
  flipped,
  isGeographic,
  isWellKnown,
  namedPairs,
  pointSites,
  precisePairs,
  type Site,
  siteOf,
} from "./sites.ts";

export interface Place {
  columns: Pick<Columns, "lon" | "lat" | "point" | "zone">;
  pointOrder: ValueFormat["pointOrder"];
}

/** A site and why it was taken. */
interface Choice {
  site: Site;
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
  const { site, reason, order } = choice;
  const latitudeFirst = order ? order === "latlon" : isLatitudeFirst(evidence, site, degrees);
  const fields = latitudeFirst ? site.fields.toReversed() : site.fields;
  checkDegrees(evidence, { ...site, fields, known: latitudeFirst ? site.known.map(flipped) : site.known }, degrees);
  if (fields.length === 2) {
    return { columns: { lon: columnOf(fields[0], reason), lat: columnOf(fields[1], reason) }, pointOrder: "lonlat" };
  }
  const point = columnOf(fields[0], `${reason}, ${latitudeFirst ? "latitude" : "longitude"} first`);
  return { columns: { point }, pointOrder: latitudeFirst ? "latlon" : "lonlat" };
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
    return { site: siteOf(given), reason, order: isPair ? (lon ? "lonlat" : "latlon") : undefined };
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
  return { site: siteOf(...both), reason: lon && lat ? reason : `the pair ${reason}`, order: "lonlat" };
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
  const pairs = [...spherical, ...planar].filter((pair) => pair.every(isNumeric)).map((pair) => siteOf(...pair));
  // Where a point only repeats two columns, those say which coordinate is which.
  const points = pointSites(fields).filter((point) => !pairs.some((pair) => isEcho(point, pair)));
  const isPrimary = (site: Site) => site.fields[0].index === geometry?.index;
  const primary = fields.filter(({ index, values }) => index === geometry?.index && values.length === 0);
  const all = [...pairs, ...points, ...primary.map((field) => siteOf(field))];
  if (all.length === 0) {
    for (const field of spherical.flat()) requireNumbers(evidence, field);
    return undefined;
  }

  const inDegrees = (site: Site) => isGeographic(site) && !(isPrimary(site) && geometry?.projection);
  const tied = highest(all, (site) => [
    (site.fields[0].standing === "end") === (settings.event === "dropoff"),
    !thorough || site.known.length > 0,
    inDegrees(site),
    site.fields.length === 1 || taken.has(site.fields[0]),
    isPrimary(site) ? STANDINGS.length : STANDINGS.indexOf(site.fields[0].standing),
    site.fields.length,
  ]);
  const site = breakTie(evidence, tied, { role: "place", agree: coincide, flags: (each) => flagsFor(evidence, each) });
  checkEnd(evidence, site.fields[0]);
  const rivals = all.filter((other) => other !== site).slice(0, 2);
  const basis = site.fields.length === 2 ? "its name and its values fit" : "it holds points";
  const reason = rivals.length > 0 ? `${basis}, and it goes before ${rivals.map(describe).join(" and ")}` : basis;
  return { site, reason, order: site.fields.length === 2 ? "lonlat" : undefined };
}

function isEcho(point: Site, pair: Site): boolean {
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

function flagsFor(evidence: Evidence, { fields }: Site): string {
  const [lon, lat = lon] = fields.map((field) => asTyped(evidence, field));
  return `--lon ${lon} --lat ${lat}`;
}

/** For a table with no header, or one whose names mean nothing here. Of two places, the first is the pick-up. */
function byValuesAlone(evidence: Evidence): Choice | undefined {
  const { fields, hasHeader, settings, name } = evidence;
  const sites = hasHeader ? precisePairs(fields, 4).filter(isGeographic) : unnamedSites(fields);
  if (sites.length === 0 || (hasHeader && sites.length > 1)) return undefined;
  const [first, second] = sites;
  const isTrip = sites.length === 2 && !first.fields.includes(second.fields[0]) && areAlike(first, second);
  if (settings.event === "dropoff" && !isTrip) throw noDropoffError(name);
  if (isTrip) {
    const [site, nth] = settings.event === "pickup" ? [first, "first"] : [second, "second"];
    return { site, reason: `the ${nth} of two places in each row` };
  }
  const site = breakTie(evidence, sites, { role: "place", agree: coincide, flags: (each) => flagsFor(evidence, each) });
  if (fields.length === 2 && site.fields.length === 2 && !hasHeader) {
    return { site, reason: "each row is a bare x,y", order: "lonlat" };
  }
  if (hasHeader) evidence.warnings.push(`Took ${describe(site)} of ${name} for coordinates by their values alone.`);
  return { site, reason: "only these values look like coordinates" };
}

function unnamedSites(fields: Field[]): Site[] {
  const points = pointSites(fields);
  if (points.length > 0) return points;
  for (const decimals of [4, 3, 2, 1]) {
    const precise = precisePairs(fields, decimals);
    if (precise.length > 0) return highest(precise, (site) => [isGeographic(site)]);
  }
  const numeric = fields.filter(({ values }) => values.some((value) => asNumber(value) !== undefined));
  return numeric.length === 2 ? [siteOf(...numeric)] : [];
}

/** The two ends of a trip lie in the same part of the world. */
function areAlike(a: Site, b: Site): boolean {
  const spanOf = ({ known }: Site, axis: number) => known.map((pair) => pair[axis]);
  return [0, 1].every((axis) => {
    const [first, second] = [spanOf(a, axis), spanOf(b, axis)];
    const reach = Math.max(1, Math.max(...first) - Math.min(...first));
    const apart = Math.max(Math.min(...second) - Math.max(...first), Math.min(...first) - Math.max(...second));
    return first.length === 0 || second.length === 0 || apart <= reach;
  });
}
