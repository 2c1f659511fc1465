/** Says where each row is: by `--names`, or else by its zone or the nearest town. */
import type { Workspace } from "../analysis.ts";
import type { CountedCube } from "../cube/cube.ts";
import type { CubeJob } from "../cube/job.ts";
import { toldApart } from "../names/compass.ts";
import { townName } from "../names/gazetteer.ts";
import { takeTurn } from "../util/interruption.ts";
import { type FindingSettings, namesFile } from "./options.ts";
import type { Subject } from "./subject.ts";

export interface Naming {
  names: string[];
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
  const named = [];
  for (const [row, { at: place }] of subjects.entries()) {
    if (row % 256 === 0) await takeTurn();
    const at = grid.centre(...place);
    named.push({ at, name: given[row] || String(grid.label(...place)[nameColumn] ?? "") || townName(at) });
  }
  const isUnused = source !== undefined && subjects.length > 0 && !given.some(Boolean);
  const reason = isUnused && (namesFile(source) ? "lies in a named polygon of" : "has a value in");
  return {
    names: toldApart(named),
    warnings: reason ? [`No row ${reason} ${source}, so --names gave no name.`] : [],
  };
}
