/** A coordinate reference system, as it travels with a table or a grid. */
export interface Crs {
  /** For people: `EPSG:27700`, or what a file calls it. */
  name: string;
  /**
   * A PROJ string, with two additions: `+datum=EPSG:6277` stands for that datum's shifts to WGS 84, and `+to_degree`
   * gives the unit of a geographic system.
   */
  definition: string;
}

/** With no `crs`, the coordinates are longitude and latitude as they stand. */
export interface FoundCrs {
  crs?: Crs;
  warnings: string[];
}

/** The value of `+key=value`, or "" for a bare `+key`. */
export function parameterOf(definition: string, key: string): string | undefined {
  const match = new RegExp(`(?:^|\\s)\\+${key}(?:=(\\S*))?(?=\\s|$)`).exec(definition);
  return match ? (match[1] ?? "") : undefined;
}

export function withoutParameters(definition: string, ...keys: string[]): string {
  return definition
    .replace(new RegExp(`(?:^|\\s)\\+(?:${keys.join("|")})(?:=(?:"[^"]*"|\\S*))?(?=\\s|$)`, "g"), "")
    .trim();
}

export function isGeographic({ definition }: Crs): boolean {
  return /^(?:longlat|latlong|lonlat|latlon)$/.test(parameterOf(definition, "proj") ?? "");
}

/** Names of datums, methods and parameters differ between dialects in case, spaces and punctuation. */
export function plainName(name: string): string {
  return name
    .normalize("NFD")
    .toLowerCase()
    .replaceAll("+", "plus")
    .replace(/[^a-z\d]/g, "");
}
