import type { Geometry } from "geojson";
import type { Findings, Workspace } from "../../analysis.ts";
import type { QueryScene, Row } from "../../answer.ts";

export interface Matches extends Pick<Findings, "columns" | "rows" | "geometry"> {
  count: number | bigint;
  /** Called only for a report. */
  shapes(): QueryScene["shapes"];
}

/** A query's matches, or with `--count` their number alone. */
export function queryFindings(job: Workspace<{ count: boolean }>, { count, shapes, ...listing }: Matches): Findings {
  const number = Number(count);
  const scene: QueryScene | undefined = job.wantsScene ? { kind: "query", shapes: shapes() } : undefined;
  const common = { details: { count: number }, scene };
  if (!job.settings.count) return { ...listing, ...common };
  const exact = Number.isSafeInteger(number) ? number : String(count);
  return { columns: ["count"], rows: () => [[[exact]]], geometry: () => null, bare: true, ...common };
}

/** For rows that end in their event's coordinates, printed or not. */
export function pointAtEnd(row: Row): Geometry {
  return { type: "Point", coordinates: row.slice(-2) as number[] };
}
