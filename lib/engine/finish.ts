import type { JobTable } from "../analysis.ts";
import { describeFormat } from "../input/formats/index.ts";
import { type InputSummary, RESULT_VERSION, type Result, type Summary, type TaskTiming } from "../result.ts";
import { readJson, type Store } from "../store/store.ts";
import { sum, sumByKey } from "../util/numbers.ts";
import { type JobFolder, openJob, outputIds } from "./job.ts";
import { inputWarnings, totalScans } from "./scans.ts";
import { isKept, objectBytes, type Slot } from "./split.ts";
import { type JobRef, type JobState, locate, startTiming } from "./state.ts";

const NAMES_SHOWN = 10;

/** The last stage: the answer and its summary. Rows are read from the job's folder, so it must outlive them. */
export async function finishJob(store: Store, ref: JobRef): Promise<Result> {
  const timing = startTiming(store);
  const { folder, state, analysis } = await openJob(store, ref);
  const [tables, { warnings: ofRows, ...scans }] = await Promise.all([folder.tables(), totalScans(folder, state)]);
  const {
    details,
    skipped: left = {},
    rowsUsed: counts,
    warnings = [],
    ...answer
  } = await analysis.finish(folder.job(state));

  const skipped = sumByKey([scans.skipped, left]);
  const rowsUsed = scans.rowsRead - sum(Object.values<number>(skipped));
  if (counts !== undefined && counts !== rowsUsed) {
    throw new Error(`The analysis used ${counts} rows; expected ${rowsUsed} from the rows read and skipped.`);
  }

  const timeline: TaskTiming[] = [];
  for (const [round, { planning }] of state.rounds.entries()) {
    if (planning) timeline.push({ ...planning, stage: "plan" });
    for (const { note } of await folder.outputs(outputIds(state, round))) timeline.push(note.timing as TaskTiming);
  }
  timeline.push(timing("publish"));
  const tasksOf = (stage: string): number => timeline.filter((task) => task.stage === stage).length;

  const summary: Summary = {
    formatVersion: RESULT_VERSION,
    settings: { ...state.settings, splitSize: state.splitSize } as Summary["settings"],
    command: withScale(state.command, details.scale),
    inputs: summariseInputs(tables),
    columns: answer.columns,
    ...scans,
    rowsUsed,
    skipped,
    ...details,
    significant: details.significant ?? (details.count ?? 0) > 0,
    warnings: [...inputWarnings(tables), ...ofRows, ...warnings, ...(state.warnings ?? [])],
    bytesRead: state.bytes,
    bytesScanned: state.cache === undefined ? state.bytes : await scannedBytes(folder, state),
    bytesShuffled: sum(timeline.map(({ bytesWritten }) => bytesWritten)),
    tasks: { map: tasksOf("map"), reduce: tasksOf("reduce"), score: tasksOf("score") },
    seconds: secondsByStage(
      state.rounds.flatMap(({ planning }) => planning ?? []),
      timeline[timeline.length - 1].ended,
    ),
  };
  return { ...answer, summary, timeline };
}

/** An input counts once, though `auto` has it scanned twice. */
async function scannedBytes(folder: JobFolder, { rounds, bytes }: JobState): Promise<number> {
  const tables = await folder.tables();
  const scanned: JobTable[][] = [];
  for (const [round, { stage, tasks }] of rounds.entries()) {
    if (stage !== "map" || tasks === 0) continue;
    const slots = await readJson<Slot[]>(folder.store, locate({ job: folder.location, round }, "slots.json"));
    scanned.push(slots.flatMap((slot) => (isKept(slot) ? [] : slot.parts.map(({ table }) => tables[table]))));
  }
  // `bytes` also has the files that proved to be no tables.
  const fresh = objectBytes(scanned.flat());
  return fresh === objectBytes(tables) ? bytes : fresh;
}

/** The command with what `auto` chose in its place, so that it repeats the run in one scan. */
function withScale(command: string, scale = ""): string {
  const flags = scale.match(/--[\w-]+ \S+/g) ?? [];
  return flags.reduce((line, flag) => {
    const auto = ` ${flag.split(" ")[0]} auto`;
    return line.includes(auto) ? line.replace(auto, ` ${flag}`) : `${line} ${flag}`;
  }, command);
}

/** A stage lasts from the step that plans it to the step that plans the next. The first plan is a stage itself. */
function secondsByStage([first, ...later]: TaskTiming[], ended: number): Summary["seconds"] {
  const seconds = { plan: 0, map: 0, reduce: 0, score: 0, publish: 0, total: 0 };
  const starts = [first, { stage: "map", started: first.ended } as const, ...later];
  starts.forEach(({ stage, started }, index) => {
    seconds[stage] += (starts[index + 1]?.started ?? ended) - started;
  });
  seconds.total = ended - first.started;
  for (const stage of Object.keys(seconds) as (keyof typeof seconds)[])
    seconds[stage] = Math.round(seconds[stage]) / 1000;
  return seconds;
}

function summariseInputs(tables: JobTable[]): InputSummary[] {
  const groups = new Map<string, InputSummary>();
  const sized = new Set<string>();
  for (const table of tables) {
    const format = describeFormat(table);
    const columns = Object.fromEntries(
      Object.entries(table.columns).flatMap(([role, column]) => (column ? [[role, column.name]] : [])),
    );
    const layout = { format, columns, ...(table.crs && { crs: table.crs.name }) };
    const key = JSON.stringify(layout);
    const group: InputSummary = groups.get(key) ?? { names: [], tables: 0, bytes: 0, ...layout };
    groups.set(key, group);
    if (group.tables++ < NAMES_SHOWN) group.names.push(table.name);
    if (!sized.has(table.object.location)) group.bytes += table.object.size;
    sized.add(table.object.location);
  }
  return [...groups.values()];
}
