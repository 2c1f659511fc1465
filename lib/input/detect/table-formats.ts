/** Delta, Hudi and Iceberg keep old versions of rows in a table's folder. Only their logs say which files are current. */
import { InputError } from "../../errors.ts";
import { isS3, type Store } from "../../store/store.ts";
import { mapConcurrently } from "../../util/concurrency.ts";

export type TableFormat = "Delta" | "Hudi" | "Iceberg";

const ICEBERG_LOG = /(?:^|\/)metadata\/(?:[^/]*\.metadata\.json(?:\.gz)?|snap-[^/]*\.avro|version-hint\.text)$/;
const LOGS: [TableFormat, RegExp][] = [
  ["Delta", /(?:^|\/)_delta_log\//],
  ["Hudi", /(?:^|\/)\.hoodie(?:\/|_partition_metadata)/],
  ["Iceberg", ICEBERG_LOG],
];
const BOOKKEEPING = /(?:^|\/)(?:(?:_delta_log|_change_data|\.hoodie)\/|deletion_vector_[^/]*\.bin$)/;

/** A Hudi file's name is its group's id, a write token and the time of its commit. */
const HUDI_VERSION = /_\d+-\d+-\d+_\d{8,17}\.parquet$/;

/** Each folder costs two or three requests. */
const S3_FOLDERS = { most: 100, atOnce: 16 };

export function oldRowsWarning(holder: string, format: TableFormat): string {
  return (
    `${holder} holds ${format === "Iceberg" ? "an" : "a"} ${format} table. ` +
    "Its log is not read, so rows that were deleted or rewritten count. " +
    `To leave them out, export the table as plain Parquet or CSV with a program that reads ${format}.`
  );
}

/** The formats that show among some paths, by a log or by two versions of one file. */
export function formatsAmong(paths: string[]): TableFormat[] {
  const groups = paths.filter((path) => HUDI_VERSION.test(path)).map((path) => path.replace(HUDI_VERSION, ""));
  const hasVersions = new Set(groups).size < groups.length;
  const shows = ([format, log]: (typeof LOGS)[number]): boolean =>
    (format === "Hudi" && hasVersions) || paths.some((path) => log.test(path));
  return LOGS.filter(shows).map(([format]) => format);
}

/** Tells which of some paths belong to a table's log, and not to its rows. */
export function bookkeepingAmong(paths: string[]): (path: string) => boolean {
  const icebergLogs = new Set(paths.filter((path) => ICEBERG_LOG.test(path)).map(parentOf));
  return (path) => BOOKKEEPING.test(path) || icebergLogs.has(parentOf(path));
}

/** Warns of the tables that files or folders lie in, where the log was not among what was listed. */
export async function warnOfTablesAround(store: Store, locations: string[]): Promise<string[]> {
  const above = new Set<string>();
  for (const location of locations) {
    for (
      let folder = parentOf(location);
      !above.has(folder) && !/^(?:s3:\/)?$/.test(folder);
      folder = parentOf(folder)
    ) {
      above.add(folder);
    }
  }
  // A folder named like month=3 is a partition, and no table.
  const folders = [...above].filter((folder) => !/=[^/\\]*$/.test(folder)).sort((a, b) => a.length - b.length);
  const chosen = [...folders.filter((folder) => !isS3(folder)), ...folders.filter(isS3).slice(0, S3_FOLDERS.most)];
  const withData = new Set([...above, ...locations].filter((path) => /[/\\]data[/\\]?$/.test(path)).map(parentOf));
  const formats = await mapConcurrently(chosen, S3_FOLDERS.atOnce, (folder) =>
    formatOf(store, folder, withData.has(folder)).catch((error) => {
      // Leave to read the inputs need not reach the folders above them.
      if (!(error instanceof InputError)) throw error;
    }),
  );
  const warnings = formats.flatMap((format, index) => (format ? [oldRowsWarning(chosen[index], format)] : []));
  const byNames = formats.includes("Hudi") ? [] : formatsAmong(locations).filter((format) => format === "Hudi");
  const versioned = locations.find((location) => HUDI_VERSION.test(location)) ?? "";
  return [...warnings, ...byNames.map((format) => oldRowsWarning(parentOf(versioned), format))];
}

/** Iceberg keeps its rows below `data`, so other folders named `metadata` need not be listed. */
async function formatOf(store: Store, folder: string, hasData: boolean): Promise<TableFormat | undefined> {
  if ((await store.list(`${folder}/_delta_log`)).length > 0) return "Delta";
  if (await store.stat(`${folder}/.hoodie/hoodie.properties`)) return "Hudi";
  const log = hasData ? await store.list(`${folder}/metadata`) : [];
  return log.some(({ location }) => ICEBERG_LOG.test(location.replaceAll("\\", "/"))) ? "Iceberg" : undefined;
}

/** Empty for a path of one part. */
function parentOf(path: string): string {
  const whole = path.replace(/[/\\]$/, "");
  return whole.slice(0, Math.max(0, whole.lastIndexOf("/"), whole.lastIndexOf("\\")));
}
