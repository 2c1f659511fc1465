import * as z from "zod/mini";
import { InputError } from "../errors.ts";
import { listed, quoted } from "../util/words.ts";
import { type Flag, flagName, flagOf } from "./option.ts";
import { parseSpan } from "./quantities.ts";
import { type AnalysisName, type Settings, SHAPES } from "./schema.ts";

/** The analyses that are commands. */
export const COMMANDS = Object.keys(SHAPES).filter((name) => name !== "course-cells") as Command[];
export type Command = Exclude<AnalysisName, "course-cells">;

export interface SettingInfo extends Flag {
  name: string;
  required: boolean;
  /** The value in force when none is given. */
  fallback: unknown;
}

export function describeSettings(analysis: AnalysisName): SettingInfo[] {
  return Object.entries<z.ZodMiniType>(SHAPES[analysis]).map(([name, schema]) => {
    const unset = z.safeParse(schema, undefined);
    return { ...flagOf(schema), name, required: !unset.success, fallback: unset.data };
  });
}

/** Checks settings from any source, `analysis` among them, and fills in the defaults. Null counts as not given. */
export function parseSettings<Name extends AnalysisName>(given: { analysis: Name }): Settings<Name>;
export function parseSettings(given: Record<string, unknown>): Settings;
export function parseSettings({ analysis, ...rest }: Record<string, unknown>): Settings {
  if (typeof analysis !== "string" || !Object.hasOwn(SHAPES, analysis)) {
    throw new InputError(`There is no analysis ${shown(analysis)}.`, `Choose ${listed(COMMANDS, "or")}.`);
  }
  const shape: Record<string, z.ZodMiniType> = SHAPES[analysis as AnalysisName];
  const given = Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== undefined && value !== null));
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(shape, name));
  if (unknown !== undefined) {
    throw new InputError(`${analysis} has no setting ${quoted(unknown)}.`, `It takes ${listed(Object.keys(shape))}.`);
  }
  const result = z.safeParse(z.strictObject(shape), given);
  if (!result.success) {
    const name = String(result.error.issues[0].path[0]);
    const flag = name.length === 1 ? `-${name}` : flagName(name);
    const problem = name in given ? `${flag} cannot be ${shown(given[name])}.` : `${analysis} needs ${flag}.`;
    throw new InputError(problem, `Give ${flagOf(shape[name]).expects}.`);
  }
  const settings = { analysis, ...result.data } as Settings;
  if (settings.analysis === "hotspots" || settings.analysis === "trends") checkCube(settings);
  return settings;
}

function shown(value: unknown): string {
  return typeof value === "string" ? quoted(value) : String(JSON.stringify(value)).slice(0, 80);
}

function checkCube({ start, end, zones, zoneColumn, zoneId }: Settings<"hotspots" | "trends">): void {
  const [from, to] = [parseSpan(start), parseSpan(end)];
  if (from && to && from.first > to.last) {
    throw new InputError(`--start ${start} is after --end ${end}.`, "Swap them.");
  }
  if (zones === undefined && (zoneColumn ?? zoneId) !== undefined) {
    throw new InputError("--zone-column and --zone-id need zones.", "Pass --zones with the zones' GeoJSON.");
  }
}
