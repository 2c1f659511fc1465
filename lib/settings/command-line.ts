import { running } from "../options/common.ts";
import { flagName } from "../options/option.ts";
import { describeSettings } from "./parse.ts";
import type { Settings } from "./schema.ts";

const INPUTS_SHOWN = 20;

/** The command that repeats a run: its inputs, and the settings that differ from the defaults and bear on the answer. */
export function commandLine(settings: Settings, inputs: readonly string[]): string {
  const values: Record<string, unknown> = settings;
  const flags = describeSettings(settings.analysis).flatMap(({ name, fallback, locations }) => {
    const value = values[name];
    if (value === undefined || value === fallback || name in running) return [];
    if (value === true) return [flagName(name)];
    const repeats = locations && Array.isArray(value) ? value : [value];
    return repeats.flatMap((each) => [flagName(name), shellWord(String(each))]);
  });
  const more = inputs.length > INPUTS_SHOWN ? ["…"] : [];
  return ["gistar", settings.analysis, ...inputs.slice(0, INPUTS_SHOWN).map(shellWord), ...more, ...flags].join(" ");
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
