import { toNumber } from "../options/option.ts";
import type { Grid, GridJob, GridModule, GridPlan, GridSettings } from "./grid.ts";
import { parseResolution } from "./h3/resolution.ts";
import { parseSide } from "./metres/side.ts";

interface GridKind {
  takes(settings: Pick<GridSettings, "cell" | "zones">): boolean;
  load(): Promise<GridModule>;
}

/** The first that takes a run's settings is its grid. */
const GRIDS: GridKind[] = [
  { takes: ({ zones }) => zones !== undefined, load: () => import("./zones/grid.ts") },
  {
    takes: ({ cell }) => typeof cell === "number" && cell >= 1e-6 && cell <= 360,
    load: () => import("./degrees/grid.ts"),
  },
  { takes: ({ cell }) => parseSide(cell) !== undefined, load: () => import("./metres/grid.ts") },
  { takes: ({ cell }) => parseResolution(cell) !== undefined, load: () => import("./h3/grid.ts") },
];

/** `--cell` as the settings keep it: a number of degrees, or text in lower case. Undefined if no grid takes it. */
export function parseCell(value: unknown): number | string | undefined {
  const cell = toNumber(value) ?? (typeof value === "string" ? value.toLowerCase().replace(/\s+/g, "") : "");
  return cell === "auto" || GRIDS.some(({ takes }) => takes({ cell })) ? cell : undefined;
}

export function gridModuleOf(settings: GridSettings): Promise<GridModule> {
  return (GRIDS.find(({ takes }) => takes(settings)) as GridKind).load();
}

export function openGrid(job: GridJob, plan: GridPlan): Promise<Grid> {
  const key = `grid ${job.settings.cell} ${plan.longitudes} ${plan.crs?.name}`;
  return job.cached(key, async () => (await gridModuleOf(job.settings)).open(job, plan));
}
