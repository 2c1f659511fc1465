import * as z from "zod/mini";
import { InputError } from "../errors.ts";
import { type Flag, flagName, flagOf } from "../options/option.ts";
import { checkSelecting } from "../options/selecting.ts";
import { listed, quoted } from "../util/words.ts";

import { ANALYSIS_NAMES, type AnalysisName, commandOf, type Settings } from "./schema.ts";

/** The analyses that are commands. */
export const COMMANDS = ANALYSIS_NAMES.filter((name) => commandOf(name).help) as Command[];
export type Command = Exclude<AnalysisName, "course-cells">;

export interface SettingInfo extends Flag {
  name: string;
  required: boolean;
  /** The value in force when none is given. */
  fallback: unknown;
}

export function describeSettings(analysis: AnalysisName): SettingInfo[] {
  return Object.entries(commandOf(analysis).options).map(([name, schema]) => {
    const unset = z.safeParse(schema, undefined);
    return { ...flagOf(schema), name, required: !unset.success, fallback: unset.data };
  });
}

/** The settings that name a file, or in a list inputs, with their values. */
export function locationsIn(settings: Settings): [name: string, value: string | string[]][] {
  const values: Record<string, unknown> = settings;
  return describeSettings(settings.analysis).flatMap(({ name, locations }) => {
    const value = values[name] as string | string[] | undefined;
    if (value === undefined || !locations || (locations !== true && !locations(String(value)))) return [];
    return [[name, value]];
  });
}

/** Checks settings from any source, `analysis` among them, and fills in the defaults. Null counts as not given. */
export function parseSettings<Name extends AnalysisName>(given: { analysis: Name }): Settings<Name>;
export function parseSettings(given: Record<string, unknown>): Settings;
export function parseSettings({ analysis, ...rest }: Record<string, unknown>): Settings {
  if (!ANALYSIS_NAMES.includes(analysis as AnalysisName)) {
    throw new InputError(`There is no analysis ${shown(analysis)}.`, `Choose ${listed(COMMANDS, "or")}.`);
  }
  const { options: shape, check } = commandOf(analysis as AnalysisName);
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
  checkSelecting(result.data);
  check?.(result.data);
  return { analysis, ...result.data } as Settings;
}

function shown(value: unknown): string {
  return typeof value === "string" ? quoted(value) : String(JSON.stringify(value)).slice(0, 80);
}
