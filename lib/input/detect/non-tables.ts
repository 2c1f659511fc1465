/** What lies beside the tables in a folder or an archive. It is judged by name, before anything is read. */
import { InputError } from "../../errors.ts";
import { listedBriefly } from "../../util/words.ts";
import { READABLE } from "./content.ts";
import { bookkeepingAmong, formatsAmong, oldRowsWarning } from "./table-formats.ts";

/** Hidden files, Office's locks, and the working folders of macOS, Hadoop and Spark. */
const HIDDEN = /(?:^|\/)(?:\.[^/.]|~\$|(?:__MACOSX|_temporary|_spark_metadata)\/)/;

/** Of the files of `--cache`, which may lie among the inputs. */
export const COUNTS_ENDING = ".gistar-counts";

const MARKER = /^(?:_SUCCESS|_(?:common_)?metadata|_(?:started|committed)_\w+|gistar\.json)$|\.crc$|_\$folder\$$/;
const READ_ME = /^(?:.*[ ._-])?read[ _-]?me(?:[ ._-].*)?$|^(?:licen[cs]e|copying|notice)(?:\.txt|\.md)?$/i;
const SYSTEM = /^(?:thumbs\.db|desktop\.ini)$/i;

/** Passed over with a warning, since a table may be misnamed. */
const OTHER_EXTENSIONS = `
  md rst pdf doc docx rtf html htm xml yaml yml toml ini png jpg jpeg gif svg py ipynb r sh sql topojson
  md5 sha1 sha256 csvt crdownload part partial download tmp qml sld lyr lyrx qgs qgz xsd xsl gfs gpkg-shm gpkg-wal
`;
const OTHER_KINDS = new Set(OTHER_EXTENSIONS.trim().split(/\s+/));
/** Beside other tables these are metadata, outlines or a copy, so they are read only where there is no other. */
const SPARE = /\.(?:json|geojson|shp)$/i;
const SHAPEFILE_PART = /\.(?:dbf|shx|prj|cpg|cst|qpj|qmd|qix|fix|sb[nx]|fb[nx]|ai[nh]|atx|ixs|mxs|shp\.xml)$/i;
const DESCRIPTION =
  /dictionary|codebook|^(?:notes?|metadata|citations?|rights|terms|changelog|manifest|verbatim)(?:\.txt)?$|(?:^|[ _-])meta-?data\.\w+$/i;
const RESULT = /^(?:result\.geojson|summary\.json)$/;
const LOOKUP =
  /(?:^|[^a-z])(?:look-?ups?|stations|stops|sites|codes|legend|key|fields|variables|columns|guidance)(?:[^a-z]|$)/i;

/** Whether a path names one of the files that go with a `.shp`. */
export function isShapefilePart(path: string): boolean {
  return SHAPEFILE_PART.test(path);
}

/** Leaves out the files that go with a `.shp` that is there too. */
export function withoutShapefileParts<T>(entries: T[], pathOf: (entry: T) => string): T[] {
  const paths = entries.map((entry) => pathOf(entry).toLowerCase());
  const shapefiles = new Set(paths.filter((path) => path.endsWith(".shp")));
  return entries.filter(
    (_, at) => !isShapefilePart(paths[at]) || !shapefiles.has(paths[at].replace(SHAPEFILE_PART, ".shp")),
  );
}

/** Whether a table's name suggests a list of places or codes. That alone is no reason to pass it over. */
export function isNamedLookup(path: string): boolean {
  return LOOKUP.test(baseName(path));
}

export function withoutExtension(path: string): string {
  return path.replace(/\.[^./\\]*$/, "");
}

/** Whether a path names a marker or a read-me file. */
export function isSidecar(path: string): boolean {
  const name = baseName(path);
  return MARKER.test(name) || READ_ME.test(name) || SYSTEM.test(name) || name.endsWith(COUNTS_ENDING);
}

/** Whether a path, on its own, is plainly no table. XML may be KML or GPX. */
export function isClutter(path: string): boolean {
  const extension = extensionOf(path);
  const isOther = OTHER_KINDS.has(extension) && extension !== "xml";
  return HIDDEN.test(path) || isSidecar(path) || isOther || bookkeepingAmong([path])(path);
}

function extensionOf(path: string): string {
  return /\.([\w-]+)$/.exec(path)?.[1].toLowerCase() ?? "";
}

export function passedOver(names: string[]): string {
  return `Passed over what is not a table of events: ${listedBriefly(names)}.`;
}

interface Sifted<T> {
  tables: T[];
  /** These may be tables of events too, if `tables` has none. */
  spares: T[];
  /** The paths of what is passed over with a warning. */
  others: string[];
  warnings: string[];
  /** Whether they were seen to be the files of a Delta, Hudi or Iceberg table. */
  hasLog: boolean;
}

/** The entries of a folder or an archive that may be tables. Their paths are relative to it. */
export function sift<T>(all: T[], pathOf: (entry: T) => string, holder: string): Sifted<T> {
  const entries = withoutShapefileParts(all, pathOf);
  const paths = entries.map((entry) => pathOf(entry).replaceAll("\\", "/"));
  const isBookkeeping = bookkeepingAmong(paths);
  const tables: T[] = [];
  const spares: T[] = [];
  const others: string[] = [];
  paths.forEach((path, index) => {
    if (HIDDEN.test(path) || isSidecar(path) || isBookkeeping(path)) return;
    if (isOtherKind(baseName(path))) others.push(path);
    else (SPARE.test(path) ? spares : tables).push(entries[index]);
  });
  if (tables.length + spares.length === 0) {
    const content = paths.length > 0 ? `, only ${listedBriefly(others.length > 0 ? others : paths)}` : "";
    throw new InputError(`${holder} holds no table${content}.`, READABLE);
  }
  const formats = formatsAmong(paths);
  const warnings = formats.map((format) => oldRowsWarning(holder, format));
  return { tables, spares, others, warnings, hasLog: formats.length > 0 };
}

export function passedOverIn(holder: string, paths: string[]): string[] {
  return paths.length > 0 ? [passedOver(paths.toSorted().map((path) => `${path} in ${holder}`))] : [];
}

export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

function isOtherKind(name: string): boolean {
  return OTHER_KINDS.has(extensionOf(name)) || DESCRIPTION.test(name) || isShapefilePart(name) || RESULT.test(name);
}
