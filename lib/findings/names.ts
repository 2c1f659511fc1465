/** Says where each row is: by `--names`, or else by its zone or the nearest town. */
import type { Workspace } from "../analysis.ts";
import type { CountedCube } from "../cube/cube.ts";
import type { CubeJob } from "../cube/job.ts";
import { type NamedPoint, toldApart } from "../names/compass.ts";
import { townFinder, townName } from "../names/gazetteer.ts";
import { takeTurn } from "../util/interruption.ts";
import { type FindingSettings, namesFile } from "./options.ts";
import type { Subject } from "./subject.ts";

export interface Naming {
  names: string[];
  /** For a sentence, which must not claim that a place is in the town that is nearest to it. */
  mentions: string[];
  warnings: string[];
}

export function namesColumn({ names }: FindingSettings): string | undefined {
  return names === undefined || namesFile(names) ? undefined : names;
}

export async function prepareNames(job: Workspace<FindingSettings>): Promise<void> {
  const { names } = job.settings;
  if (names !== undefined && namesFile(names)) await (await import("./polygon-names.ts")).savePolygons(job, names);
}

export async function nameRows(
  job: CubeJob & { settings: FindingSettings },
  cube: CountedCube,
  subjects: Subject[],
): Promise<Naming> {
  const { names: source } = job.settings;
  const { grid } = cube;
  let given: (string | undefined)[] = [];
  if (source !== undefined) {
    given = namesFile(source)
      ? await (await import("./polygon-names.ts")).polygonNames(job, grid, subjects)
      : await (await import("./column-names.ts")).commonestLabels(job, cube, subjects);
  }
  const nameColumn = grid.columns.flat().indexOf("name");
  const findTown = townFinder(grid.side);
  const named: (NamedPoint & { isNear: boolean })[] = [];
  for (const [row, { at: place }] of subjects.entries()) {
    await takeTurn();
    const at = grid.centre(...place);
    const name = given[row] || String(grid.label(...place)[nameColumn] ?? "");
    const town = name ? undefined : findTown(at);
    named.push({ at, name: town ? townName(town) : name, isNear: town?.isNear ?? false });
  }
  const names = toldApart(named);
  const isUnused = source !== undefined && subjects.length > 0 && !given.some(Boolean);
  const reason = isUnused && (namesFile(source) ? "lies in a named polygon of" : "has a value in");
  return {
    names,
    mentions: named.map(({ name, isNear }, row) => (isNear ? `near ${name}` : names[row])),
    warnings: reason ? [`No row ${reason} ${source}, so --names gave no name.`] : [],
  };
}
