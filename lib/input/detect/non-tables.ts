/** What lies beside the tables in a folder or an archive. It is judged by name, before anything is read. */
import { InputError } from "../../errors.ts";
import { listedBriefly } from "../../util/words.ts";
import { bookkeepingAmong, formatsAmong, oldRowsWarning } from "./table-formats.ts";

/** Hidden files, Office's locks, and the working folders of macOS, Hadoop and Spark. */
const HIDDEN = /(?:^|\/)(?:\.[^/.]|~\$|(?:__MACOSX|_temporary|_spark_metadata)\/)/;

const MARKER = /^(?:_SUCCESS|_(?:common_)?metadata|_(?:started|committed)_\w+|gistar\.json)$|\.crc$|_\$folder\$$/;
const READ_ME = /^(?:.*[ ._-])?read[ _-]?me(?:[ ._-].*)?$|^(?:licen[cs]e|copying|notice)(?:\.txt|\.md)?$/i;
const SYSTEM = /^(?:thumbs\.db|desktop\.ini)$/i;

/** Passed over with a warning, since a table may be misnamed. A workbook is not here: it is refused for what it is. */
const OTHER_EXTENSIONS = `
  md rst pdf doc docx rtf html htm xml json geojson yaml yml toml ini png jpg jpeg gif svg py ipynb r sh sql
  md5 sha1 sha256 csvt prj cpg qmd shp shx dbf sbn sbx crdownload part partial download tmp
`;
const OTHER_KINDS = new Set(OTHER_EXTENSIONS.trim().split(/\s+/));
const DESCRIPTION = /dictionary|codebook|^(?:notes?|metadata|citations?|rights|terms|changelog|manifest)(?:\.txt)?$/i;

/** Whether a path names a marker or a read-me file. */
export function isSidecar(path: string): boolean {
  const name = baseName(path);
  return MARKER.test(name) || READ_ME.test(name) || SYSTEM.test(name);
}

export function passedOver(names: string[]): string {
  return `Passed over what is not a table of events: ${listedBriefly(names)}.`;
}

/**
 * The entries of a folder or an archive that may be tables. Their paths are relative to it. `hasLog` says that they were
 * seen to be those of a Delta, Hudi or Iceberg table.
 */
export function sift<T>(
  entries: T[],
  pathOf: (entry: T) => string,
  holder: string,
): { tables: T[]; warnings: string[]; hasLog: boolean } {
  const paths = entries.map((entry) => pathOf(entry).replaceAll("\\", "/"));
  const isBookkeeping = bookkeepingAmong(paths);
  const tables: T[] = [];
  const others: string[] = [];
  paths.forEach((path, index) => {
    if (HIDDEN.test(path) || isSidecar(path) || isBookkeeping(path)) return;
    if (isOtherKind(baseName(path))) others.push(path);
    else tables.push(entries[index]);
  });
  if (tables.length === 0) {
    const content = paths.length > 0 ? `, only ${listedBriefly(others.length > 0 ? others : paths)}` : "";
    throw new InputError(
      `${holder} holds no table${content}.`,
      "gistar reads CSV, TSV and Parquet, in gzip or zip too.",
    );
  }
  const warnings = others.length > 0 ? [passedOver(others.map((path) => `${path} in ${holder}`))] : [];
  const formats = formatsAmong(paths);
  warnings.push(...formats.map((format) => oldRowsWarning(holder, format)));
  return { tables, warnings, hasLog: formats.length > 0 };
}

function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

function isOtherKind(name: string): boolean {
  return OTHER_KINDS.has(/\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? "") || DESCRIPTION.test(name);
}
