import type { Keeping, Workspace } from "../../analysis.ts";
import { running } from "../../options/common.ts";

type QueryJob = Pick<Workspace<{ zones?: string; count: boolean }>, "settings">;

/** A query's counts serve only the same query. */
export function queryKeeping({ settings }: QueryJob): Keeping {
  return { basis: Object.entries(settings).filter(([name]) => !(name in running)), files: [settings.zones] };
}

/** For a query that lists rows unless it is asked to count them. */
export function countKeeping(job: QueryJob): Keeping | undefined {
  return job.settings.count ? queryKeeping(job) : undefined;
}
