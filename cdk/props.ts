import { Token } from "aws-cdk-lib";
import type { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { defaultSettings } from "../lib/cloud/folder-settings.ts";
import { DEFAULT_CONCURRENCY, DEFAULT_MEMORY, type Memory } from "../lib/cloud/sizing.ts";
import { InputError } from "../lib/errors.ts";
import type { Command } from "../lib/settings/parse.ts";
import type { SettingsInput } from "../lib/settings/schema.ts";
import { listed, quoted } from "../lib/util/words.ts";

/** An analysis and its settings, as in a `gistar.json`. */
export type GistarSettings = { [Name in Command]: { analysis: Name } & SettingsInput<Name> }[Command];

/** Megabytes for any of the functions. Lambda gives CPU in proportion: one vCPU at 1,769 MB. */
export type GistarMemory = Partial<Memory>;

export interface GistarProps {
  /**
   * The bucket for `input/`, `results/` and `work/`. It is set to send its events to EventBridge.
   *
   * @default - a new private, encrypted bucket that outlives the stack
   */
  readonly bucket?: IBucket;

  /**
   * Further buckets from which inputs and zones may be read.
   *
   * @default - none
   */
  readonly readableBuckets?: readonly IBucket[];

  /**
   * The settings for uploads, beneath those of any `gistar.json`. A path is taken from the bucket's root.
   *
   * @default { analysis: "hotspots" }
   */
  readonly defaultSettings?: GistarSettings;

  /**
   * How many tasks of one run work at once. Keep it below the account's Lambda quota, which is 10 on some new accounts.
   *
   * @default 200
   */
  readonly concurrency?: number;

  /**
   * Megabytes for each function.
   *
   * @default - 1,024 for map, 512 for submit and fail, and 1,769 for the others
   */
  readonly memory?: GistarMemory;

  /**
   * How long the functions' log is kept.
   *
   * @default RetentionDays.ONE_MONTH
   */
  readonly logRetention?: RetentionDays;

  /**
   * Whether the stack gets the outputs by which `--cloud` and `gistar runs` find it. One construct in a stack can.
   *
   * @default true
   */
  readonly outputs?: boolean;
}

/** The most children that a Distributed Map runs at once. */
const MOST_CONCURRENCY = 10_000;
/** Lambda goes down to 128, which Node and the AWS SDK would nearly fill by themselves. */
const MEMORY_MB = { least: 256, most: 10_240 };

function checkWhole(name: string, value: unknown, least: number, most: number): void {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return;
  const shown = Token.isUnresolved(value) ? "a token" : JSON.stringify(value);
  throw new InputError(`${name} cannot be ${shown}.`, `Give a whole number from ${least} to ${most}.`);
}

/** The props that have plain values, checked and with their defaults. */
export function checkProps(props: GistarProps): { concurrency: number; memory: Memory; defaults: GistarSettings } {
  const { concurrency = DEFAULT_CONCURRENCY, defaultSettings: defaults = { analysis: "hotspots" } } = props;
  checkWhole("concurrency", concurrency, 1, MOST_CONCURRENCY);

  const memory = { ...DEFAULT_MEMORY };
  for (const [name, megabytes] of Object.entries(props.memory ?? {})) {
    if (!Object.hasOwn(memory, name)) {
      throw new InputError(`memory names no function ${quoted(name)}.`, `They are ${listed(Object.keys(memory))}.`);
    }
    if (megabytes === undefined) continue;
    checkWhole(`memory.${name}`, megabytes, MEMORY_MB.least, MEMORY_MB.most);
    memory[name as keyof Memory] = megabytes;
  }
  if (props.memory !== undefined && typeof props.memory !== "object") {
    throw new InputError("memory is not an object.", "Give megabytes by function, such as { map: 2048 }.");
  }

  try {
    defaultSettings({ bucket: "any", defaults });
  } catch (error) {
    throw error instanceof InputError ? new InputError(`defaultSettings: ${error.problem}`, error.remedy) : error;
  }
  return { concurrency, memory, defaults };
}
