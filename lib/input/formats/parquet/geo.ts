/** Which columns hold geometries, by GeoParquet's `geo` metadata or by Parquet's own GEOMETRY and GEOGRAPHY types. */
import type { FileMetaData, SchemaTree } from "hyparquet";

export interface Geometry {
  primary: boolean;
  /** The name of its coordinate system, if that is known to be a projection. */
  projection?: string;
}

interface GeoMetadata {
  primary_column?: string;
  columns?: Record<string, { crs?: Crs }>;
}

/** PROJJSON, or text: PROJJSON again, well-known text or a bare code. */
type Crs =
  | string
  | null
  | {
      type?: string;
      name?: string;
      id?: { authority: string; code: string | number };
      source_crs?: Crs;
      components?: Crs[];
    };

export function geometriesOf(metadata: FileMetaData, columns: SchemaTree[]): Map<string, Geometry> {
  const noteOf = (wanted: string) => metadata.key_value_metadata?.find(({ key }) => key === wanted)?.value;
  const geo = parseLeniently<GeoMetadata>(noteOf("geo"));
  const systems = new Map<string, Crs | undefined>();
  for (const { element } of columns) {
    const { name, logical_type: logical } = element;
    if (logical?.type !== "GEOMETRY" && logical?.type !== "GEOGRAPHY") continue;
    const key = /^projjson:(.*)/.exec(logical.crs ?? "")?.[1];
    systems.set(name, key ? noteOf(key) : logical.crs);
  }
  for (const [name, column] of Object.entries(geo?.columns ?? {})) systems.set(name, column?.crs ?? systems.get(name));
  const primary = geo?.primary_column ?? [...systems.keys()][0];
  return new Map(
    [...systems].map(([name, crs]) => [name, { primary: name === primary, projection: projectionOf(crs) }]),
  );
}

/** A bare code does not say what it is, which leaves detection to judge by the values. */
function projectionOf(crs: Crs | undefined): string | undefined {
  if (typeof crs === "string") {
    return crs.startsWith("{") ? projectionOf(parseLeniently(crs)) : /^PROJC?R?S\["([^"]*)"/.exec(crs)?.[1];
  }
  if (!crs) return undefined;
  if (!crs.type?.endsWith("ProjectedCRS")) return projectionOf(crs.source_crs ?? crs.components?.[0]);
  return crs.id ? `${crs.id.authority}:${crs.id.code}` : (crs.name ?? "a projection");
}

/** A note that is not JSON is someone else's, and no reason to refuse the rows. */
function parseLeniently<T>(json: string | undefined): T | undefined {
  try {
    return JSON.parse(json ?? "");
  } catch {
    return undefined;
  }
}
