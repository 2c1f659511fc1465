/** Reads a zones file of any kind, told by its content. */
import { InputError } from "../../errors.ts";
import { contentsOf, type File, memberFile, namedParts, storedFile, type Tables } from "../../input/contents.ts";
import { baseName, sift, withoutExtension } from "../../input/detect/non-tables.ts";
import type { Store } from "../../store/store.ts";
import { listedBriefly, quoted } from "../../util/words.ts";
import { readGeoJson } from "./geojson.ts";
import type { Naming } from "./labels.ts";
import { inDegrees, type Layer } from "./layer.ts";
import { readRectangles } from "./rectangles.ts";
import { FORMS, jsonLayers, readText } from "./text.ts";
import type { ZoneFile } from "./zone.ts";

/** The settings that bear on reading zones. `layer` and `crs` may be meant for the events, and then do no harm. */
export interface ZoneReading extends Naming {
  layer?: string;
  crs?: string;
}

const WELL_KNOWN_POLYGON = /POLYGON\s*(?:Z|M|ZM)?\s*\(\s*\(/i;
const LAYERS_SHOWN = 20;

export async function readZoneFile(store: Store, file: string, reading: ZoneReading): Promise<ZoneFile> {
  const object = await store.stat(file);
  if (!object) throw new InputError(`There is no zones file at ${file}.`, FORMS);
  const layers = await layersIn(store, storedFile(store, { name: file, object }));
  if (layers.length === 1) return readLayer(layers[0], reading);
  const names = namedParts(
    layers.map(({ name }) => name),
    reading.layer,
  );
  const named = await withPolygons(layers.filter(({ name }) => names.includes(name)));
  const taken = onlyOne(file, named.length > 0 ? named : await withPolygons(layers), layers);
  const zones = await readLayer(taken, reading);
  if (names.length > 0 && named.length === 0)
    zones.about.warnings.push(
      `Took the layer ${quoted(taken.name)} of ${file} for zones, since --layer names none of polygons.`,
    );
  return zones;
}

/** For polygons that another flag than `--zones` names. Its errors say `flag`, and call the file a `noun`. */
export async function readPolygonsFor(
  store: Store,
  file: string,
  { flag, noun, ...reading }: ZoneReading & { flag: string; noun: string },
): Promise<ZoneFile> {
  return readZoneFile(store, file, reading).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    const reworded = (text: string): string => text.replace("--zones", flag).replace("no zones file", `no ${noun}`);
    throw new InputError(reworded(error.problem), reworded(error.remedy));
  });
}

/** A table in a file, which is read only if it is taken. */
interface Candidate {
  name: string;
  /** What to call it in a message. */
  file: string;
  hasPolygons(): Promise<boolean>;
  read(): Promise<Layer | ZoneFile>;
}

async function readLayer({ file, read }: Candidate, reading: ZoneReading): Promise<ZoneFile> {
  const layer = await read();
  if ("zones" in layer) return layer;
  const { root, warnings } = await inDegrees(layer, file, reading.crs);
  const zones = readGeoJson(root, file, reading);
  zones.about.warnings.push(...warnings);
  return zones;
}

async function withPolygons(all: Candidate[]): Promise<Candidate[]> {
  const found: Candidate[] = [];
  for (const candidate of all) if (await candidate.hasPolygons()) found.push(candidate);
  return found;
}

function onlyOne(file: string, found: Candidate[], all: Candidate[]): Candidate {
  if (found.length === 1) return found[0];
  const names = (found.length > 0 ? found : all).map(({ name }) => quoted(name));
  if (found.length === 0) throw new InputError(`${file} holds no polygon in ${listedBriefly(names)}.`, FORMS);
  throw new InputError(
    `${file} has more than one layer of polygons: ${listedBriefly(names, LAYERS_SHOWN)}.`,
    `Choose one, as in --layer ${names[0]}. If the events need a layer too, name both, with a comma between them.`,
  );
}

async function layersIn(store: Store, file: File): Promise<Candidate[]> {
  const found = await contentsOf(store, file);
  if (!("entries" in found)) return layersOf(store, found);
  const { tables, spares } = sift(
    found.entries,
    ({ path }) => path.replace(/\.topojson$/i, ".json"),
    found.source.name,
  );
  const layers: Candidate[] = [];
  let failure: InputError | undefined;
  for (const entry of [...tables, ...spares]) {
    try {
      layers.push(...(await layersIn(store, await memberFile(found, entry))));
    } catch (error) {
      // What cannot be read matters only if nothing else can.
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
    }
  }
  if (failure && !(await Promise.all(layers.map((layer) => layer.hasPolygons()))).includes(true)) throw failure;
  return layers;
}

async function layersOf(store: Store, found: Tables): Promise<Candidate[]> {
  const { format, source, head } = found;
  const file = source.name;
  const name = withoutExtension(baseName(file));
  async function asTable(part?: string): Promise<Candidate> {
    const { tableLayer } = await import("./table.ts");
    return { name: part ?? name, file, ...tableLayer(store, { ...found, source: { ...source, part } }) };
  }
  if (format.parts) return Promise.all((await format.parts.list(store, source)).map(asTable));
  if (!format.isText) return [await asTable()];

  const { text, isJson, warnings } = await readText(store, source);
  if (isJson) {
    return (await jsonLayers(text, file)).map(({ name: own = name, ...layer }) => ({
      name: own,
      file,
      hasPolygons: async () => /"(?:Multi)?Polygon"/.test(JSON.stringify(layer.root)),
      read: async () => ({ ...layer, warnings }),
    }));
  }
  const table = WELL_KNOWN_POLYGON.test(text.slice(0, head.length)) ? await asTable() : undefined;
  async function read(): Promise<Layer | ZoneFile> {
    try {
      const rectangles = readRectangles(text, file);
      rectangles.about.warnings.push(...warnings);
      return rectangles;
    } catch (error) {
      if (table && error instanceof InputError) return table.read();
      throw error;
    }
  }
  return [{ name, file, read, hasPolygons: async () => table !== undefined }];
}
