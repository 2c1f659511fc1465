/** The commands and their flags. Each command's code is loaded only when it runs. */
import { Command, CommanderError, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { InputError } from "../errors.ts";
import { COMMANDS, describeSettings } from "../settings/parse.ts";
import { runAnalysis } from "./analyse.ts";
import { addOutputFlags, addSettings, GROUPS, stackFlag } from "./flags.ts";
import { MANUAL } from "./manual.ts";

const INPUTS = "files, folders, globs, s3:// objects or prefixes, or - for standard input";

const COURSE_TASKS = `
Tasks:
  rangequery POINTS x1,y1,x2,y2     rangejoinquery POINTS RECTANGLES
  distancequery POINTS x,y d        distancejoinquery POINTS POINTS d
  hotzoneanalysis TRIPS RECTANGLES  hotcellanalysis TRIPS`;

export async function runProgram(args: string[], signal: AbortSignal): Promise<void> {
  const program = buildProgram(args, signal);
  try {
    await program.parseAsync(args.length > 0 ? args : ["--help"], { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return;
    const command = Object.hasOwn(MANUAL, args[0]) ? `gistar ${args[0]}` : "gistar";
    throw new InputError(asSentence(error), `See ${command} --help.`);
  }
}

function asSentence({ code, message }: CommanderError): string {
  if (code === "commander.help") return "A command is missing.";
  const [, first, rest, hint] = /^(?:error: )?(.)(.*?)\.?(?:\n\((.*)\))?$/s.exec(message) ?? [];
  return `${first.toUpperCase()}${rest}.${hint ? ` ${hint}` : ""}`;
}

function buildProgram(args: string[], signal: AbortSignal): Command {
  const program = new Command("gistar")
    .description("Finds where and when events cluster.")
    .version(manifest.version, "-v, --version", "print the version")
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError() {} })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .addHelpText("after", "\nTo begin:\n  gistar sample trips.csv\n  gistar areas trips.csv --out found --open");

  function add(name: keyof typeof MANUAL): Command {
    const { purpose, examples } = MANUAL[name];
    const lines = examples.map((example) => `  gistar ${name} ${example}`.trimEnd());
    return program
      .command(name)
      .description(purpose)
      .addHelpText("after", `${name === "course" ? `${COURSE_TASKS}\n` : ""}\nExamples:\n${lines.join("\n")}`);
  }

  for (const analysis of COMMANDS) {
    const command = add(analysis).argument("<input...>", INPUTS);
    // Making every command's flags would be a noticeable part of a small run.
    if (!args.includes(analysis)) continue;
    addOutputFlags(addSettings(command, describeSettings(analysis)))
      .optionsGroup(GROUPS.running)
      .option("--cloud", "run on the deployed workflow; local inputs are uploaded first")
      .addOption(stackFlag())
      .action((inputs, options) => runAnalysis(analysis, inputs, { ...options, signal }));
  }

  add("course")
    .argument("<out>", "task i, from 0, writes the folder <out><i>")
    .argument("<task...>", "tasks, each followed by its arguments")
    .option("--workers <n>", "threads (one for each core)")
    .option("--split-size <bytes>", "bytes for each mapper")
    .option("--cloud", "run on the deployed workflow")
    .addOption(stackFlag())
    // A point such as -88.3,32.3 looks like an option.
    .allowUnknownOption()
    .action(async (out, words, options) => (await import("./course.ts")).runCourse(out, words, { ...options, signal }));

  addSettings(
    add("inspect").argument("<input...>", INPUTS),
    args.includes("inspect") ? describeSettings("hotspots") : [],
  )
    .addOption(new Option("--format <format>", "table or json").choices(["table", "json"]).helpGroup(GROUPS.output))
    .action(async (inputs, options) => (await import("./inspect.ts")).runInspect(inputs, { ...options, signal }));

  add("sample")
    .argument("<file>", "where to write, or - for standard output")
    .option("--rows <n>", "how many trips", "100000")
    .option("--seed <n>", "the same seed gives the same file", "1")
    .action(async (file, options) => (await import("./sample.ts")).runSample(file, { ...options, signal }));

  const runs = add("runs")
    .argument("[run]", "a run's name")
    .option("--stop", "stop the run")
    .option("--limit <n>", "how many of the latest runs to list", "20")
    .addOption(stackFlag());
  addOutputFlags(runs).action(async (run, options) => (await import("./runs.ts")).runRuns(run, { ...options, signal }));
  return program;
}
