/** Which columns hold geometries, by GeoParquet's `geo` metadata or by Parquet's own GEOMETRY and GEOGRAPHY types. */
import type { FileMetaData, SchemaTree } from "hyparquet";

export interface Geometry {
  primary: boolean;
  /** Its system, as the file declares it. The default is WGS 84. */
  crs?: string;
}

interface GeoMetadata {
  primary_column?: string;
  columns?: Record<string, { crs?: Crs }>;
}

/** PROJJSON, or text: PROJJSON again, well-known text or a bare code. */
type Crs = string | null | object;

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
  return new Map([...systems].map(([name, crs]) => [name, { primary: name === primary, crs: textOf(crs) }]));
}

/** Parquet's own types write a code as `srid:27700`, and an unknown system as `srid:0`. */
function textOf(crs: Crs | undefined): string | undefined {
  if (typeof crs !== "string") return crs ? JSON.stringify(crs) : undefined;
  return /^(?:srid:0)?$/i.test(crs) ? undefined : crs.replace(/^srid:/i, "EPSG:");
}

/** A note that is not JSON is someone else's, and no reason to refuse the rows. */
function parseLeniently<T>(json: string | undefined): T | undefined {
  try {
    return JSON.parse(json ?? "");
  } catch {
    return undefined;
  }
}
