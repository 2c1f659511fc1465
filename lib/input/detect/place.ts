import { InputError } from "../../errors.ts";
import { listedBriefly, quoted } from "../../util/words.ts";
import type { Needs } from "../table.ts";
import { checkEnd, chooseCoordinates, type Place } from "./coordinates.ts";
import { says } from "./names.ts";
import { asTyped, breakTie, highest } from "./rank.ts";
import { columnOf, type Evidence, type Field, flaggedField, offer, shown } from "./sample.ts";

/** Names of columns that are taken for zone ids. */
const ZONE_ID = /(?:^| )(?:(?:location|zone|area|region) (?:id|code|number|no)|(?<!time )zone)$/;
const TRIP_ZONE_ID = /^(?:pu|do|pickup|dropoff) (?:location|zone) id$/;
const SHAPE =
  /^(?:SRID=\d+;\s*)?(?:MULTI)?(LINESTRING|POLYGON|CURVE|SURFACE|CURVEPOLYGON|COMPOUNDCURVE|CIRCULARSTRING)\b/i;
const GROUP = /^(?:SRID=\d+;\s*)?(?:MULTIPOINT|GEOMETRYCOLLECTION)\b/i;
/** Names of columns that are offered for `--zone-column`. */
const DISTRICT = /\b(?:area|tract|district|ward|precinct|borough|zip|zipcode|postcode|county|neighbou?rhood|geoid)\b/;

export function choosePlace(evidence: Evidence, needs: Needs): Place {
  const { settings, fields } = evidence;
  const ids = fields.filter(({ words }) => ZONE_ID.test(words.join(" ")));
  const byZone = needs.place === "zone";
  if (byZone && settings.zoneColumn !== undefined) {
    return zoned(flaggedField(evidence, "--zone-column", settings.zoneColumn), "named by --zone-column");
  }
  // Beside coordinates, any other zone or location id may be anybody's numbering.
  const tripIds = ids.filter(({ words }) => TRIP_ZONE_ID.test(words.join(" ")));
  const isFlagged = settings.lon !== undefined || settings.lat !== undefined;
  if (byZone && !needs.preferCoordinates && !isFlagged && tripIds.some((field) => isWantedEnd(evidence, field))) {
    return chooseZone(evidence, tripIds);
  }
  // Beside shapes, two columns of fractions are more likely their lengths and areas.
  const shapes = fields.find(({ values }) =>
    values.slice(0, 20).some((value) => SHAPE.test(value) || GROUP.test(value)),
  );
  const coordinates = chooseCoordinates(evidence, { degrees: needs.degrees, byValues: ids.length === 0 && !shapes });
  if (coordinates) return coordinates;
  // The ids in a file of boundaries are the zones' own.
  if (shapes && (ids.length === 0 || !byZone || shapes.index === evidence.geometry?.index))
    throw shapesError(evidence, shapes);
  if (byZone && ids.length > 0) return chooseZone(evidence, ids);
  throw noPlaceError(evidence, ids, byZone);
}

function zoned(field: Field, reason: string): Place {
  return { columns: { zone: columnOf(field, reason) }, pointOrder: "lonlat" };
}

function isWantedEnd({ settings }: Evidence, { standing }: Field): boolean {
  return (standing === "end") === (settings.event === "dropoff");
}

function chooseZone(evidence: Evidence, ids: Field[]): Place {
  const tied = highest(ids, (field) => [
    isWantedEnd(evidence, field),
    field.standing === "start",
    field.words.at(-1) !== "zone",
  ]);
  const [field] = breakTie(
    evidence,
    tied.map((each) => ({ fields: [each] })),
    {
      role: "column of zone ids",
      agree: (a, b) => a.fields[0].cells.join() === b.fields[0].cells.join(),
      flags: ({ fields }) => `--zone-column ${asTyped(evidence, fields[0])}`,
    },
  ).fields;
  checkEnd(evidence, field);
  return zoned(field, "its name says that it holds zone ids");
}

function shapesError({ name }: Evidence, { name: column, values }: Field): InputError {
  const kinds = values.flatMap((value) => SHAPE.exec(value)?.[1] ?? []);
  const problem = (what: string): string =>
    `${name} has ${what} (${shown(column)}), and gistar reads events at points.`;
  if (kinds.length === 0) {
    return new InputError(
      problem("several shapes in a row"),
      "Split them into single points, or save their centroids.",
    );
  }
  return kinds.some((kind) => /polygon|surface/i.test(kind))
    ? new InputError(
        problem("polygons"),
        "To count events in them, pass this file to --zones and a file of points as the input. If each is an event, save their centroids.",
      )
    : new InputError(
        problem("lines"),
        "Save a point for each, such as its centroid or its start. Only polygons can be --zones.",
      );
}

function noPlaceError(evidence: Evidence, ids: Field[], byZone: boolean): InputError {
  const { name, fields, hasHeader } = evidence;
  if (ids.length > 0) {
    const id = ids.find((field) => isWantedEnd(evidence, field)) ?? ids[0];
    return new InputError(
      `${name} has zone ids (${shown(id.name)}) but no coordinates.`,
      "Pass --zones with the zones' boundaries, to hotspots, trends or zones.",
    );
  }
  if (fields.length === 1) {
    const start = hasHeader ? fields[0].name : (fields[0].cells[0] ?? "");
    return new InputError(
      `${name} is not a table of coordinates: it has one column, and begins ${quoted(start)}.`,
      /[,;\t|]/.test(start)
        ? "If each line is wrapped in quotes, split it into columns and save it again."
        : "Check that it is the data, with commas, semicolons, tabs or | between its columns.",
    );
  }
  const districts = fields.filter(({ words }) => DISTRICT.test(words.join(" "))).map((field) => shown(field.name));
  const lone = fields.find(({ words }) => says(words, "lon", "lat"));
  const such = districts.length > 0 ? `, such as ${listedBriefly(districts)}` : "";
  const zoneFlags = byZone ? "--zone-column" : "--zones and --zone-column";
  const orZones = byZone || such ? `, or pass ${zoneFlags} for a column of zone ids${such}` : "";
  return new InputError(
    `${name} has no ${lone ? `coordinate to go with ${shown(lone.name)}` : "columns that look like coordinates"}.`,
    `Name them with --lon and --lat${orZones}. ${offer(evidence)}`,
  );
}
