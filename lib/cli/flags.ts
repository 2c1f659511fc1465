import { type Command, Option } from "commander";
import { InputError } from "../errors.ts";
import { reading, running } from "../options/common.ts";
import { flagName, toNumber } from "../options/option.ts";
import { selecting } from "../options/selecting.ts";
import { FORMATS } from "../output/format.ts";
import type { SettingInfo } from "../settings/parse.ts";
import { quoted } from "../util/words.ts";

export const GROUPS = {
  own: "Options:",
  selecting: "Choosing events:",
  reading: "Reading:",
  running: "Running:",
  output: "Output:",
};

/** Values stay text here: the settings' schema checks them and fills in the defaults. */
export function addSettings(command: Command, settings: SettingInfo[]): Command {
  for (const { name, value, help, fallback, required, repeats } of settings) {
    const flag = name.length === 1 ? `-${name}, ${flagName(name)}` : flagName(name);
    const remark = required ? " (required)" : fallback ? ` (${fallback})` : "";
    const option = new Option(value ? `${flag} <${value}${repeats === "several" ? "..." : ""}>` : flag, help + remark);
    if (repeats === "each") option.argParser((input, before: string[] = []) => [...before, input]);
    const group = GROUPS[groupOf(name)];
    command.addOption(option.helpGroup(group));
  }
  return command;
}

function groupOf(setting: string): keyof typeof GROUPS {
  if (setting in selecting) return "selecting";
  return setting in reading ? "reading" : setting in running ? "running" : "own";
}

export function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup(GROUPS.output)
    .addOption(new Option("--format <format>", "a table on a terminal, otherwise csv").choices(FORMATS))
    .option("--out <folder>", "also write result.csv, result.geojson with its QGIS style, summary.json and report.html")
    .option("--open", "show the report in a browser");
}

export function stackFlag(): Option {
  return new Option("--stack <name>", "the deployed stack (Gistar)");
}

/** The value of a flag that is no setting of an analysis. */
export function wholeNumber(flag: string, text: string): number {
  const number = toNumber(text);
  if (number !== undefined && Number.isSafeInteger(number) && number >= 0) return number;
  throw new InputError(`${flag} cannot be ${quoted(text)}.`, "Give a whole number, such as 1000.");
}
