import type { SqlValue } from "sql.js";
import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import { viewOf } from "../../../util/bytes.ts";
import type { Source } from "../../codecs/container.ts";
import { headOf } from "../../codecs/unpack.ts";
import type { TableSource } from "../format.ts";
import type { Cell, Opened, Reading, RecordReader, Row } from "../records/reader.ts";
import { identifier, type Query, withDatabase } from "./database.ts";
import { geometryCell } from "./geometry.ts";
import type { Tree } from "./pages.ts";
import { rowsFromPages } from "./tree.ts";

interface LayerLayout {
  /** The column of geometries, if there is one. */
  geometry?: number;
  /** Where its rows are, if it is an ordinary table. */
  tree?: Tree;
  /** Whether its rows have ids. */
  hasIds: boolean;
}

const ROWS_AT_ONCE = 2_000;
const RESERVED_BYTES_AT = 20;
const OWN_TABLES = /^(?:sqlite_|gpkg_|rtree_|layer_styles$|qgis_projects$)/i;

export const geopackageReader: RecordReader<LayerLayout> = {
  list: (store, source) => withDatabase(store, source, (query) => layersOf(query, source)),
  async open(store, source) {
    const head = await headOf(store, source);
    return withDatabase(store, source, (query) => open(query, source, head));
  },
  rows: (reading) => (reading.layout.tree ? rowsFromPages(reading, reading.layout.tree) : rowsFromQueries(reading)),
  mostPieces: ({ layout }) => (layout.tree ? LIMITS.ranges : 1),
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

function open(query: Query, { part = "" }: TableSource, head: Buffer): Opened<LayerLayout> {
  const columns = query("SELECT name, pk, dflt_value IS NOT NULL OR hidden FROM pragma_table_xinfo(?)", part);
  const names = columns.map(([name]) => String(name));
  const hasIds = !query("SELECT wr FROM pragma_table_list(?)", part)[0][0];
  // A default or a formula gives values that are in no record.
  const isOrdinary = hasIds && query("PRAGMA encoding")[0][0] === "UTF-8" && !columns.some(([, , isMade]) => isMade);
  const hasKeyIndex = query("SELECT 1 FROM pragma_index_list(?) WHERE origin = 'pk'", part).length > 0;
  const key = hasKeyIndex ? -1 : columns.findIndex(([, isKey]) => isKey);
  const [[root]] = query("SELECT rootpage FROM sqlite_master WHERE type = 'table' AND name = ?", part);
  const pageBytes = Number(query("PRAGMA page_size")[0][0]);
  const tree = {
    root: Number(root),
    key: key < 0 ? undefined : key,
    pageBytes,
    usableBytes: pageBytes - head[RESERVED_BYTES_AT],
  };
  const layout = { hasIds, tree: isOrdinary ? tree : undefined };
  const tables = tablesOf(query);
  if (!tables.includes("gpkg_geometry_columns") || !tables.includes("gpkg_spatial_ref_sys")) return { layout, names };
  const [[column, organization, code, definition] = []] = query(
    `SELECT column_name, organization, organization_coordsys_id, definition
     FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?`,
    part,
  );
  const index = names.findIndex((name) => name.toLowerCase() === String(column).toLowerCase());
  if (index < 0) return { layout, names };
  const isWritten = Number(code) > 0 && !/^(?:undefined|null|LOCAL_CS|ENGCRS)/i.test(String(definition));
  const crs = /^epsg$/i.test(String(organization)) ? `EPSG:${code}` : isWritten ? String(definition) : undefined;
  return { layout: { ...layout, geometry: index }, names, geometry: { index, crs } };
}

/** An integer that a double cannot hold becomes text. */
function exactly(column: string): string {
  const isLong = `typeof(${column}) = 'integer' AND ${column} NOT BETWEEN -${Number.MAX_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}`;
  return `CASE WHEN ${isLong} THEN CAST(${column} AS TEXT) ELSE ${column} END`;
}

export async function* rowsFromQueries({
  store,
  source,
  layout,
  names,
  wanted,
}: Reading<LayerLayout>): AsyncGenerator<Row[]> {
  const { hasIds, geometry } = layout;
  const columns = [hasIds ? exactly("_rowid_") : "0", ...wanted.map((index) => exactly(identifier(names[index])))];
  const select = `SELECT ${columns} FROM ${identifier(source.part ?? "")}`;
  function cellOf(value: SqlValue, index: number): Cell {
    if (!(value instanceof Uint8Array)) return value;
    return index === geometry
      ? geometryCell(value, viewOf(value), 0, value.length)
      : Buffer.from(value).toString("hex");
  }
  let last: SqlValue | undefined;
  for (let passed = 0; ; passed += ROWS_AT_ONCE) {
    const sql = hasIds
      ? `${select} ${last === undefined ? "" : `WHERE _rowid_ > ${last}`} ORDER BY _rowid_ LIMIT ${ROWS_AT_ONCE}`
      : `${select} LIMIT ${ROWS_AT_ONCE} OFFSET ${passed}`;
    const found = await withDatabase(store, source, (query) => query(sql));
    yield found.map((values) => {
      const cells: Cell[] = new Array(names.length);
      for (const [place, index] of wanted.entries()) cells[index] = cellOf(values[place + 1], index);
      return cells;
    });
    if (found.length < ROWS_AT_ONCE) return;
    last = found[ROWS_AT_ONCE - 1][0];
  }
}
