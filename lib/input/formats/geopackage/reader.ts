import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import { viewOf } from "../../../util/bytes.ts";
import { sum } from "../../../util/numbers.ts";
import type { Source } from "../../codecs/container.ts";
import type { TableSource } from "../format.ts";
import { binaryGeometry } from "../records/geometry.ts";
import type { Cell, Opened, Reading, RecordReader, Row } from "../records/reader.ts";
import { identifier, type Query, withDatabase } from "./database.ts";

interface LayerLayout {
  /** The column of geometries, if there is one. */
  geometry?: number;
  /** The least and the greatest row id, unless they are too large to count with or the table has none. */
  ids?: [least: number, most: number];
}

/** Each piece holds the whole file, so only a few are worth it. */
const MOST_PIECES = 2;
/** Rows may be outlines, so more are asked for only while their text stays short. */
const AT_ONCE = { first: 8, most: 2 ** 13, characters: 2 ** 21 };
const OWN_TABLES = /^(?:sqlite_|gpkg_|rtree_|layer_styles$|qgis_projects$)/i;

export const geopackageReader: RecordReader<LayerLayout> = {
  list: (store, source) => withDatabase(store, source, (query) => layersOf(query, source)),
  open: (store, source) => withDatabase(store, source, (query) => open(query, source)),
  rows,
  mostPieces: ({ object, layout }) => (layout.ids && MOST_PIECES * object.size <= LIMITS.heldBytes ? MOST_PIECES : 1),
};

/** A view is left out, since its query could run for ever. */
function tablesOf(query: Query): string[] {
  return query("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0").map(([name]) => String(name));
}

function layersOf(query: Query, { name }: Source): string[] {
  const tables = tablesOf(query);
  const contents = tables.includes("gpkg_contents")
    ? query("SELECT table_name, data_type FROM gpkg_contents")
    : undefined;
  const isPictures = ([, kind]: unknown[]): boolean => /tiles|coverage/.test(String(kind));
  const layers = (contents?.filter((each) => !isPictures(each)).map(([table]) => String(table)) ?? tables).filter(
    (table) => tables.includes(table) && !OWN_TABLES.test(table),
  );
  if (
    contents
      ? layers.length === 0 && contents.some(isPictures)
      : tables.includes("metadata") && tables.includes("tiles")
  ) {
    throw new InputError(
      `${name} holds tiles, which are pictures of a map, and no features.`,
      "Download the vector layer or the table from which the map was drawn.",
    );
  }
  if (layers.length > 0) return layers;
  throw new InputError(
    `${name} is a database with no table of rows.`,
    "If its layers are views, export one as a table.",
  );
}

function open(query: Query, { part = "" }: TableSource): Opened<LayerLayout> {
  const names = query("SELECT name FROM pragma_table_info(?)", part).map(([name]) => String(name));
  const ids = idsOf(query, part);
  if (!["gpkg_geometry_columns", "gpkg_spatial_ref_sys"].every((table) => tablesOf(query).includes(table))) {
    return { layout: { ids }, names };
  }
  const [[column, organization, code, definition] = []] = query(
    `SELECT column_name, organization, organization_coordsys_id, definition
     FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?`,
    part,
  );
  const index = names.findIndex((name) => name.toLowerCase() === String(column).toLowerCase());
  if (index < 0) return { layout: { ids }, names };
  const isWritten = Number(code) > 0 && !/^(?:undefined|null|LOCAL_CS|ENGCRS)/i.test(String(definition));
  const crs = /^epsg$/i.test(String(organization)) ? `EPSG:${code}` : isWritten ? String(definition) : undefined;
  return { layout: { ids, geometry: index }, names, geometry: { index, crs } };
}

function idsOf(query: Query, table: string): LayerLayout["ids"] {
  const [[withoutIds]] = query("SELECT wr FROM pragma_table_list(?)", table);
  if (withoutIds) return undefined;
  const [least, most] = ["min", "max"].map((end) =>
    Number(query(`SELECT ${end}(_rowid_) FROM ${identifier(table)}`)[0][0]),
  );
  return Number.isSafeInteger(most - least + 1) && Number.isSafeInteger(most + 1) ? [least, most] : undefined;
}

/**
 * A call into SQLite costs more than a value does, so it hands over each column of many rows as one JSON array.
 * Doubles keep their 17 digits, and integers that a double cannot hold become text.
 */
function gathered(column: string, isGeometry: boolean): string {
  if (isGeometry) return `group_concat(hex(${column}), ',')`;
  return `json_group_array(CASE typeof(${column})
    WHEN 'text' THEN ${column}
    WHEN 'real' THEN json(CASE WHEN ${column} BETWEEN -1e308 AND 1e308 THEN printf('%!.17g', ${column}) ELSE '"Infinity"' END)
    WHEN 'integer' THEN CASE WHEN ${column} BETWEEN -9e15 AND 9e15 THEN ${column} ELSE CAST(${column} AS TEXT) END
    WHEN 'blob' THEN lower(hex(${column})) END)`;
}

async function* rows({
  store,
  source,
  layout,
  names,
  wanted,
  piece,
  progress,
}: Reading<LayerLayout>): AsyncGenerator<Row[]> {
  const { ids, geometry } = layout;
  const table = identifier(source.part ?? "");
  const idAt = (offset: number): number =>
    ids ? ids[0] + Math.floor((ids[1] - ids[0] + 1) * (offset / source.object.size)) : 0;
  const [first, end] = [idAt(piece.start), idAt(piece.end)];
  const columns = wanted.map((index) => `${identifier(names[index])} AS c${index}`);
  const some = ids
    ? `SELECT ${["_rowid_ AS id", ...columns]} FROM ${table} WHERE _rowid_ >= ?1 AND _rowid_ < ${end} ORDER BY _rowid_ LIMIT ?2`
    : `SELECT ${["0 AS id", ...columns]} FROM ${table} LIMIT ?2 OFFSET ?1`;
  const sql = `SELECT ${["count(*)", "max(id)", ...wanted.map((index) => gathered(`c${index}`, index === geometry))]} FROM (${some})`;
  let told = 0;
  for (let [next, most] = [first, AT_ONCE.first]; ; ) {
    const [[count, last, ...texts]] = await withDatabase(store, source, (query) => query(sql, next, most));
    const batch = Array.from({ length: Number(count) }, (): Cell[] => new Array(names.length));
    for (const [place, index] of count ? wanted.entries() : []) {
      const cells = index === geometry ? geometriesOf(String(texts[place])) : JSON.parse(String(texts[place]));
      for (let row = 0; row < batch.length; row++) batch[row][index] = cells[row];
    }
    next = ids ? Number(last) + 1 : next + most;
    const share = batch.length < most ? 1 : ids ? (next - first) / (end - first) : 0;
    progress(Math.round(share * (piece.end - piece.start)) - told);
    told = Math.round(share * (piece.end - piece.start));
    yield batch;
    if (batch.length < most) return;
    if (sum(texts.map((text) => String(text).length)) < AT_ONCE.characters) most = Math.min(4 * most, AT_ONCE.most);
  }
}

/** Before its well-known binary, a geometry has a header, and an envelope whose kind is in the header's flags. */
const BLOB = { headerBytes: 8, flags: 3, envelopeBytes: [0, 32, 48, 48, 64], isEmpty: 0x10 };

function geometriesOf(hexes: string): Cell[] {
  const bytes = Buffer.from(hexes.replaceAll(",", ""), "hex");
  const view = viewOf(bytes);
  const cells: Cell[] = [];
  for (let [from, start] = [0, 0]; from <= hexes.length; ) {
    const comma = hexes.indexOf(",", from);
    const to = comma < 0 ? hexes.length : comma;
    const end = start + (to - from) / 2;
    const flags = bytes[start + BLOB.flags];
    const first = start + BLOB.headerBytes + (BLOB.envelopeBytes[(flags >> 1) & 7] ?? 0);
    cells.push(end === start || flags & BLOB.isEmpty ? null : binaryGeometry(bytes, view, Math.min(first, end), end));
    from = to + 1;
    start = end;
  }
  return cells;
}
