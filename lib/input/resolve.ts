import { existsSync, realpathSync, statSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../errors.ts";
import { changedError, isS3, liesIn, type Store, type StoredObject } from "../store/store.ts";
import { mapConcurrently } from "../util/concurrency.ts";
import { listedBriefly } from "../util/words.ts";
import {
  findEarlierResults,
  isNamedResult,
  onlyResultsError,
  passedOverResults,
  RESULT_HEAD_BYTES,
} from "./detect/earlier-results.ts";
import {
  isNamedLookup,
  isSidecar,
  passedOver,
  passedOverIn,
  sift,
  withoutShapefileParts,
} from "./detect/non-tables.ts";
import { bookkeepingAmong, warnOfTablesAround } from "./detect/table-formats.ts";
import type { Input, InputRequest } from "./table.ts";

const REQUESTS_AT_ONCE = 48;
const GLOB_MARKS = /[*?[{]|[@+!]\(/;
/** No Delta, Hudi or Iceberg table keeps its rows in these. */
const TEXT_FILE = /\.(?:csv|tsv|txt|gz|zip|zst|bz2|xz|tar|xlsx|json|geojson|shp|gpkg|km[lz]|gpx)$/i;

interface Found {
  inputs: Input[];
  warnings: string[];
}

interface Resolved extends Found {
  /** The files, or their folder, if they may lie in a Delta, Hudi or Iceberg table whose log has not been seen. */
  unplaced: string[];
}

/** The files and objects that the requests stand for, each once, in the order asked. */
export async function resolveInputs(store: Store, requests: InputRequest[]): Promise<Input[]> {
  const { wanted, warnings } = withoutNonTables(withoutShapefileParts(requests, ({ location }) => location));
  const found = await mapConcurrently(wanted, REQUESTS_AT_ONCE, (request) => resolve(store, request));
  const events = await withoutResults(store, wanted, found);
  const { inputs, warnings: repeats } = eachOnce(events.inputs);
  if (inputs.length === 0) {
    throw new InputError(
      `${namesOf(wanted)} holds a table's log, and none of its rows.`,
      "Name the table's own folder.",
    );
  }
  const isOneFile = requests.length === 1 && inputs[0].location === requests[0].location;
  const around = isOneFile
    ? []
    : await warnOfTablesAround(
        store,
        found.flatMap((each) => each.unplaced),
      );
  const all = [
    warnings,
    ...found.map((each) => each.warnings),
    events.warnings,
    around,
    repeats,
    warnOfCopies(inputs),
  ].flat();
  if (all.length > 0) inputs[0].warnings = [...new Set(all)];
  return inputs;
}

function namesOf(requests: InputRequest[]): string {
  return listedBriefly(requests.map(({ name, location }) => name ?? location));
}

/** A result is read only where nothing else is asked for. A shell's `*.csv` names it like any other file. */
async function withoutResults(store: Store, requests: InputRequest[], found: Found[]): Promise<Found> {
  const all = found.flatMap(({ inputs }) => inputs);
  const unpinned = found.flatMap(({ inputs }, index) => (requests[index].version ? [] : inputs));
  const results = await findEarlierResults(
    unpinned.map(({ location }) => location),
    async (location) => {
      const object = await store.stat(location);
      return object && Buffer.from(await store.read(object, 0, RESULT_HEAD_BYTES)).toString();
    },
  );
  const inputs = all.filter(({ location }) => !results.has(location));
  const passed = all.filter(({ location }) => results.has(location)).map(({ name }) => name);
  if (passed.length === 0) return { inputs, warnings: [] };
  if (inputs.length > 0) return { inputs, warnings: [passedOverResults(passed)] };
  if (requests.every(({ location }) => isNamedResult(location))) return { inputs: all, warnings: [] };
  const holder = requests.length === 1 ? namesOf(requests) : "The input";
  throw onlyResultsError(holder, passed, `To read that, name ${passed.find(isNamedResult)} alone.`);
}

/** A shell expands `out/*` to `_SUCCESS` and `README.md` too. */
function withoutNonTables(requests: InputRequest[]): { wanted: InputRequest[]; warnings: string[] } {
  const unwanted = new Set(requests.filter(({ location, version }) => !version && isSidecar(location)));
  if (unwanted.size === 0 || unwanted.size === requests.length) return { wanted: requests, warnings: [] };
  const names = [...unwanted].map(({ name, location }) => name ?? location);
  return { wanted: requests.filter((request) => !unwanted.has(request)), warnings: [passedOver(names)] };
}

async function resolve(store: Store, request: InputRequest): Promise<Resolved> {
  const { location, name = location, version, except = [], warnings = [] } = request;
  const object = await store.stat(location);
  if (version !== undefined && (!object || unquoted(object.version) !== unquoted(version))) throw changedError(name);
  if (object)
    return {
      inputs: [inputOf(object, name)],
      warnings,
      unplaced: version || TEXT_FILE.test(location) ? [] : [location],
    };

  const below = (await store.list(location)).filter((each) => !liesIn(each.location, except));
  if (below.length > 0) {
    // A shell's `table/*` names the folder of the table's log too.
    const paths = below.map(
      (each) => basename(location) + each.location.slice(location.replace(/[/\\]$/, "").length).replaceAll("\\", "/"),
    );
    if (paths.every(bookkeepingAmong(paths))) return { inputs: [], warnings: [], unplaced: [] };
    const folder = gather(below, { name, root: location, rootName: name });
    return { ...folder, unplaced: folder.unplaced.length > 0 ? [location] : [] };
  }
  if (/^(?:https?|ftp|gs|hdfs|s3[an]):\/\//i.test(name)) {
    throw new InputError(`${name} is neither a file nor an s3:// location.`, "Download it, or pipe it in as -.");
  }
  const isGlob = GLOB_MARKS.test(location);
  // A prefix may end within a name. One that has an extension is an object that is not there.
  const isPrefix = isS3(location) && /^s3:\/\/[^/]+\/(?:.*\/)?[^/.]+$/s.test(location);
  if (!isGlob && !isPrefix) throw absentError(location, name);
  const star = isGlob ? "" : "*";
  const { expandGlob } = await import("./detect/glob.ts");
  const { objects, root, rootName } = await expandGlob(store, location + star, name + star);
  if (objects.length === 0) {
    throw isGlob
      ? new InputError(`No file matches ${name}.`, "Check the pattern and its folder.")
      : absentError(location, name);
  }
  return gather(objects, { name, root, rootName });
}

function absentError(location: string, name: string): InputError {
  if (isS3(location)) return new InputError(`There is no object or prefix ${name}.`, "Check the bucket and the key.");
  if (!existsSync(location)) return new InputError(`There is no file ${name}.`, "Check its path.");
  const problem = statSync(location).isDirectory() ? "is an empty folder" : "is not an ordinary file";
  return new InputError(`${name} ${problem}.`, "Name a file of events, or a folder of them.");
}

/** An ETag has quotes in S3's answers and none in its events. */
function unquoted(version: string): string {
  return version.replaceAll('"', "");
}

function inputOf({ location, size, version }: StoredObject, name: string): Input {
  return { location, size, version, name };
}

/** The tables among the objects found below `root`, each named as if the user had typed it. */
function gather(
  objects: StoredObject[],
  { name, root, rootName }: Record<"name" | "root" | "rootName", string>,
): Resolved {
  const prefix = rootName === "" || /[/\\]$/.test(rootName) ? rootName : `${rootName}/`;
  const pathOf = ({ location }: StoredObject) => location.slice(root.length).replace(/^[/\\]/, "");
  const sifted = sift(objects, pathOf, name);
  const { spares, others, hasLog } = sifted;
  const needsSpares = sifted.tables.every(({ location }) => isNamedLookup(location) || isNamedResult(location));
  const tables = needsSpares ? [...sifted.tables, ...spares] : sifted.tables;
  const warnings = [...passedOverIn(name, [...others, ...(needsSpares ? [] : spares.map(pathOf))]), ...sifted.warnings];
  const unplaced = hasLog ? [] : tables.map(({ location }) => location).filter((location) => !TEXT_FILE.test(location));
  return { inputs: tables.map((object) => inputOf(object, prefix + pathOf(object))), warnings, unplaced };
}

function eachOnce(all: Input[]): Found {
  const byPlace = new Map<string, Input>();
  const repeated: string[] = [];
  const sharing = new Map<string, number>();
  for (const { version } of all) sharing.set(version, (sharing.get(version) ?? 0) + 1);
  for (const input of all) {
    // A link has its target's version, so few paths need to be followed.
    const mayBeLink = sharing.get(input.version) !== 1 && !isS3(input.location);
    const place = mayBeLink ? realpathSync(input.location) : input.location;
    if (byPlace.has(place)) repeated.push(input.name);
    else byPlace.set(place, input);
  }
  const warnings = repeated.length > 0 ? [`Named more than once, and read once: ${listedBriefly(repeated)}.`] : [];
  return { inputs: [...byPlace.values()], warnings };
}

/** `a.csv` beside `a.csv.gz`, `a.zip` or `a (1).csv` is most likely the same rows again. */
function warnOfCopies(inputs: Input[]): string[] {
  const byStem = new Map<string, string>();
  const pairs: string[] = [];
  for (const { location, name } of inputs) {
    const stem = location.replace(
      /(?: ?\(\d+\)| (?:- )?copy)?(?:\.(?:csv|tsv|txt|parquet|xlsx|(?:geo|nd)?jsonl?|shp|gpkg|km[lz]|gpx|arrow|feather|gz|zip|zst|bz2|xz|tar|tgz|bak))*$/i,
      "",
    );
    const first = byStem.get(stem);
    if (first === undefined) byStem.set(stem, name);
    else pairs.push(`${first} with ${name}`);
  }
  if (pairs.length === 0) return [];
  return [`Read files whose names suggest copies: ${listedBriefly(pairs)}. Rows that are in both count twice.`];
}
