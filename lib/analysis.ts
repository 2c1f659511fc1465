import type { Answer, SkipReason, SummaryDetails } from "./answer.ts";
import type { Batch } from "./events/batch.ts";
import type { Needs, ReadSettings, Table } from "./input/table.ts";
import type { Point } from "./options/quantities.ts";
import type { Store } from "./store/store.ts";

/**
 * One command: how it maps, what rounds of tasks follow, and how it finishes. The engine runs it unchanged on threads
 * and on Lambda. `Prepared`, `Mapped` and each round's `Shared`, `Task` and `Report` travel as JSON and must stay
 * small; bulk goes in sections. Any step may run twice and must then give the same result.
 */
export interface Analysis<Settings, Prepared, Mapped> {
  needs(settings: Settings): Needs;
  /** Where `Needs.degrees` is false: the query's own points or corners, which show whether it is in degrees or in a plane. */
  queryPoints?(settings: Settings, store: Store): Promise<Point[]>;
  /** The inputs of a join's or a comparison's other side, whose tables have `side` 1, and the ways to try reading them, in order. */
  otherSide?(settings: Settings): { inputs: string[]; readings: ReadSettings[] } | undefined;
  /** Whether `--where` and the like choose among the other side's rows too. */
  selectsBothSides?: boolean;
  /** Runs once, before the mappers. */
  prepare(job: Workspace<Settings>): Promise<Prepared>;
  mapper(job: Job<Settings, Prepared, Mapped>, output: SectionWriter): Promise<Mapper<Mapped>>;
  /** Lets a later run use the mappers' outputs again. Undefined where they are no counts, and may be as large as the inputs. */
  keeping?(job: Job<Settings, Prepared, Mapped>): Keeping | undefined;
  /** Runs when the mappers have finished, for settings that depend on all the rows. */
  revise?(job: Job<Settings, Prepared, Mapped>): Promise<Revision<Settings, Prepared>>;
  /** Run in order after the mappers. A round that plans no task costs nothing. */
  rounds: readonly Round<Job<Settings, Prepared, Mapped>, unknown, unknown, unknown>[];
  finish(job: Job<Settings, Prepared, Mapped>): Promise<Findings>;
}

/** Analyses that give the same for a table share its counts. */
export interface Keeping {
  /** As JSON, all that shapes a mapper's output but its table and the settings that read and choose events. */
  basis: unknown;
  /** The files whose content shapes it too. */
  files: (string | undefined)[];
  /** Gives the blocks of one table's several mappers as fewer bytes, which mean the same. */
  compact?(blocks: Block[]): Promise<Block[]>;
  /** A bulky section that few analyses read, and none in a run of more than `mostEvents`. */
  extra?: { section: number; isRead: boolean; mostEvents: number };
  /** Where the period grows with the inputs, and so is no part of `basis`: the times that count whatever is added. */
  period?: { whole: Times; ownTimes(table: Table): Times };
}

/** The first and the last millisecond. */
export type Times = [from: number, to: number];

/** What holds for the rest of the job. */
export interface Revision<Settings, Prepared> {
  settings: Settings;
  prepared: Prepared;
  /** The mappers' outputs do not suit it, so they run once more, and `revise` after them. */
  mapAgain: boolean;
}

export interface JobTable extends Table {
  side: 0 | 1;
}

/** Takes the rows of one byte range, or of several small tables of one side, in the order of the inputs. */
export interface Mapper<Report> {
  /** Called before each table's rows. */
  begin?(table: JobTable): void;
  add(batch: Batch): void | Promise<void>;
  /** Lets a reader give one time in place of several that it has not read. Once true of some times, it stays so. */
  isOneStep?(first: number, last: number): boolean;
  /** Whether the next batch may have `repeats`. */
  takesRepeats?(): boolean;
  finish(): Promise<Report>;
}

export interface Round<J, Shared, Task, Report> {
  /** Distinct within its analysis. */
  name: string;
  stage: "reduce" | "score";
  /** Runs once, when the round before has finished. `brief` says that all its tasks together take a second at most. */
  plan(job: J): Promise<{ shared: Shared; tasks: Task[]; brief?: boolean }>;
  run(job: J, work: { shared: Shared; task: Task; output: SectionWriter }): Promise<Report>;
}

/** A task's bulk output: blocks of bytes, each filed under a section's number. */
export interface SectionWriter {
  /** `bytes` may be reused once the promise resolves. Blocks written in order of section are read in one request. */
  write(section: number, bytes: Uint8Array): Promise<void>;
}

export interface Block {
  /** The index of the task that wrote it. */
  task: number;
  section: number;
  /** As they were written, and aligned to 8 bytes. */
  bytes: Uint8Array;
}

/** What the tasks of a finished round wrote, in the tasks' order. */
export interface Outputs<Report> {
  count: number;
  reports(): Promise<Report[]>;
  /** The bytes in each section, summed over the tasks. */
  sectionSizes(): Promise<number[]>;
  /** The blocks of section `from`, or of those up to `to`: task by task and as written, holding only a few in memory. */
  blocks(from: number, to?: number): AsyncIterable<Block>;
  /** The same for one task. */
  blocksOf(task: number, from: number, to: number): AsyncIterable<Block>;
}

export interface Workspace<Settings> {
  settings: Settings;
  store: Store;
  /** How many tasks can run at once. It may shape the work, never the answer. */
  parallelism: number;
  /** A task with less work than this is not worth starting. */
  leastTaskSeconds: number;
  /** Whether the mappers' outputs may be kept, and then serve another analysis. */
  keepsCounts: boolean;
  /** Whether the answer needs a scene. */
  wantsScene: boolean;
  /** Every table of the job. There may be many, so tasks should do without. */
  tables(): Promise<JobTable[]>;
  /** Keeps bytes from `prepare` or a round's `plan` for later steps. */
  save(name: string, bytes: Uint8Array): Promise<void>;
  load(name: string): Promise<Uint8Array>;
  /** Makes a value once for all the job's tasks that this thread runs. */
  cached<T>(name: string, make: () => Promise<T>): Promise<T>;
}

export interface Job<Settings, Prepared, Mapped> extends Workspace<Settings> {
  prepared: Prepared;
  /** The mappers' outputs, in the order of the inputs' rows. */
  mapped: Outputs<Mapped>;
  finished<Shared, Report>(round: Round<never, Shared, unknown, Report>): Outputs<Report> & { shared: Shared };
}

export interface Findings extends Answer {
  details: SummaryDetails;
  /** Rows that the analysis left out, besides those that the readers did. */
  skipped?: Partial<Record<SkipReason, number>>;
  /** Its own count of the rows it used, which the engine checks against the rows read and skipped. */
  rowsUsed?: number;
  warnings?: string[];
}
