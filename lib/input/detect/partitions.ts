/** Hive's `key=value` folders. They stand for columns, which gistar does not read, so it says what is left out. */
import { InputError } from "../../errors.ts";
import { listed, listedBriefly } from "../../util/words.ts";
import type { Table } from "../table.ts";
import { dateOf } from "../values/time.ts";
import { isHours, isMonth, isPartOfYear, isYear, says, wordsOf } from "./names.ts";

export interface Folder {
  key: string;
  value: string;
}

const FOLDER = /(?<=^|[/\\])([^/\\=]+)=([^/\\]*)(?=[/\\])/g;

/** The `key=value` folders in a table's name. */
export function foldersOf(name: string): Folder[] {
  return [...name.matchAll(FOLDER)].map(([, key, value]) => ({ key, value }));
}

/** Those that hold a date or a part of one. */
export function dateFoldersOf(name: string): Folder[] {
  return foldersOf(name).filter(({ key, value }) => {
    const words = wordsOf(key);
    const isNamed = says(words, "date", "moment") || isYear(words) || isPartOfYear(words);
    return (isNamed && /\d/.test(value)) || dateOf(value, "ymd") !== undefined;
  });
}

export function hourFoldersOf(name: string): Folder[] {
  return foldersOf(name).filter(({ key }) => isHours(wordsOf(key)));
}

export function describeFolders(folders: Folder[]): string {
  return folders.map(({ key, value }) => `${key}=${value}`).join("/");
}

/** A sentence on how to make columns of the folders above a table. */
export function rewriteAdvice(name: string): string {
  const lead = "Rewrite the files with the folders' values as columns";
  const extension = /\.(?:parquet|[ct]sv(?:\.gz)?)$/i.exec(name)?.[0];
  const root = name.slice(0, name.search(FOLDER));
  if (!extension || /\.zip\b/i.test(root)) return `${lead}.`;
  const folders = foldersOf(name);
  const files = `${root}${folders[0].key}=*/**/*${extension}`.replaceAll("'", "''");
  return `${lead}, as DuckDB does with COPY (SELECT *${joinedDate(folders)} FROM '${files}') TO 'events.parquet'.`;
}

/** SQL for one date from folders that each hold a part of it. */
function joinedDate(folders: Folder[]): string {
  const isDay = (words: string[]) => /^(?:day|dd|dia|jour|tag)$/.test(words.join());
  const [year, month, day] = [isYear, isMonth, isDay].map((isUnit) => {
    const folder = folders.find(({ key, value }) => isUnit(wordsOf(key)) && /^\d{1,4}$/.test(value));
    return folder && `"${folder.key}"::INT`;
  });
  return year && month ? `, make_date(${year}, ${month}, ${day ?? 1}) AS event_date` : "";
}

export function folderColumnError(name: string, folder: Folder): InputError {
  return new InputError(
    `${name} has ${folder.key} only in a folder's name (${describeFolders([folder])}), which gistar does not read.`,
    rewriteAdvice(name),
  );
}

/** For an analysis that prints the rows' own fields. */
export function warnOfFolders(tables: Table[]): string[] {
  const lacking = tables.flatMap(({ name, names }) =>
    foldersOf(name)
      .filter(({ key }) => !names.some((column) => column.toLowerCase() === key.toLowerCase()))
      .map(({ key }) => ({ name, key })),
  );
  if (lacking.length === 0) return [];
  const keys = listed([...new Set(lacking.map(({ key }) => key))]);
  const names = listedBriefly([...new Set(lacking.map(({ name }) => name))], 1);
  return [
    `The rows of ${names} leave out ${keys}: gistar does not read key=value folders as columns. ${rewriteAdvice(lacking[0].name)}`,
  ];
}
