import { fileURLToPath } from "node:url";

/**
 * Path of a file that the build puts in `dist/`. Every bundle lies beside them; this module's source does not. The
 * tables of data are large, so the package holds them only once, among the functions.
 */
export function assetPath(name: string): string {
  const folder = import.meta.url.endsWith(".ts") ? "../dist/" : "./";
  const isApart = DATA_ASSETS.includes(name) && !import.meta.url.endsWith(".mjs");
  return fileURLToPath(new URL(`${folder}${isApart ? "functions/" : ""}${name}`, import.meta.url));
}

/** Makes `cli.cjs` a thread of the pool. No command line can hold it. */
export const THREAD_ARGUMENT = "\0thread";

/** A line for each EPSG system, with tabs between its code, name, PROJ string and area of use. */
export const EPSG_ASSET = "epsg.txt.gz";

/** EPSG's datums and their shifts to WGS 84, as JSON. */
export const DATUMS_ASSET = "datums.json.gz";

/**
 * GeoNames' towns. A 32-bit word for each square degree, by latitude and then longitude, says where its text starts, and
 * one more where the last ends. That text has its towns' names, countries, longitudes, latitudes and populations. Tabs
 * part those, and `|` the towns. A district's country is in lower case.
 */
export const TOWNS_ASSET = "towns.bin";

/** The report's coasts, lakes and borders. Like the towns they are not compressed, since a run wants little of them. */
export const LAND_ASSET = "land.bin";

const DATA_ASSETS = [EPSG_ASSET, DATUMS_ASSET, TOWNS_ASSET, LAND_ASSET];

/** A hash of the built program, which tells its kept counts from those of any other. */
export const BUILD_ASSET = "build.txt";

/** The program of a thread that unpacks zstd, bzip2 or xz. */
export const DECODER_ASSET = "decoder.cjs";
