import { Token } from "aws-cdk-lib";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { defaultEntries, type Watching } from "../lib/cloud/entries.ts";
import { DEFAULT_CONCURRENCY, DEFAULT_MEMORY, type Memory, smallAccount } from "../lib/cloud/sizing.ts";
import { InputError } from "../lib/errors.ts";
import type { Command } from "../lib/settings/parse.ts";
import type { SettingsInput } from "../lib/settings/schema.ts";
import { listed, quoted } from "../lib/util/words.ts";

type OneAnalysis = { [Name in Command]: { analysis: Name } & SettingsInput<Name> }[Command] & Partial<Watching>;

/** As in a `gistar.json`: an analysis and its settings, or several that each lie over the other keys. */
export type GistarSettings = OneAnalysis | (Partial<OneAnalysis> & { analyses: readonly Partial<OneAnalysis>[] });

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
   * Your own key, for the bucket and the topic. With `bucket`, it is the key that the bucket already has.
   *
   * @default - that of `bucket`, or else keys that S3 manages
   */
  readonly encryptionKey?: IKey;

  /**
   * Further buckets from which inputs and zones may be read.
   *
   * @default - none
   */
  readonly readableBuckets?: readonly IBucket[];

  /**
   * Further keys under which inputs and zones are encrypted.
   *
   * @default - those that the CDK knows of `readableBuckets`
   */
  readonly readableKeys?: readonly IKey[];

  /**
   * Whether this account pays for reading a bucket that asks its readers to.
   *
   * @default false
   */
  readonly requesterPays?: boolean;

  /**
   * Email addresses to subscribe to the topic. Each is asked to confirm.
   *
   * @default - none
   */
  readonly notify?: string | readonly string[];

  /**
   * Fits the stack into what some new accounts allow: 512 MB for a function, and 10 functions at once.
   *
   * @default false
   */
  readonly smallAccount?: boolean;

  /**
   * The settings for uploads, beneath those of any `gistar.json`. A path is taken from the bucket's root.
   *
   * @default { analysis: "hotspots" }
   */
  readonly defaultSettings?: GistarSettings;

  /**
   * How many tasks of one run work at once. A run also keeps below the account's Lambda quota by itself.
   *
   * @default - 200, or 8 with `smallAccount`
   */
  readonly concurrency?: number;

  /**
   * Megabytes for each function, or one number for all.
   *
   * @default - 1,024 for map, 512 for submit, announce and fail, and 1,769 for the others
   */
  readonly memory?: GistarMemory | number;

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

interface Checked {
  concurrency: number;
  memory: Memory;
  defaults: GistarSettings;
  addresses: string[];
  requesterPays: boolean;
}

/** The props that have plain values, checked and with their defaults. */
export function checkProps(props: GistarProps): Checked {
  const usual = isOn("smallAccount", props.smallAccount)
    ? smallAccount()
    : { concurrency: DEFAULT_CONCURRENCY, memory: DEFAULT_MEMORY };
  const { concurrency = usual.concurrency, defaultSettings: defaults = { analysis: "hotspots" } } = props;
  checkWhole("concurrency", concurrency, 1, MOST_CONCURRENCY);
  for (const entry of defaultEntries({ bucket: "any", defaults })) {
    if ("error" in entry) throw new InputError(`defaultSettings: ${entry.error.cause}`, entry.error.remedy ?? "");
  }
  return {
    concurrency,
    memory: memoryOf(props.memory ?? {}, usual.memory),
    defaults,
    addresses: addressesOf(props.notify ?? []),
    requesterPays: isOn("requesterPays", props.requesterPays),
  };
}

function isOn(name: string, value: unknown = false): boolean {
  if (typeof value === "boolean") return value;
  throw new InputError(`${name} cannot be ${JSON.stringify(value)}.`, "Give true or false.");
}

function memoryOf(given: GistarMemory | number, usual: Memory): Memory {
  const memory = { ...usual };
  const isOne = typeof given !== "object";
  for (const [name, megabytes] of isOne
    ? Object.keys(usual).map((name) => [name, given] as const)
    : Object.entries(given)) {
    if (!Object.hasOwn(memory, name)) {
      throw new InputError(`memory names no function ${quoted(name)}.`, `They are ${listed(Object.keys(memory))}.`);
    }
    if (megabytes === undefined) continue;
    checkWhole(isOne ? "memory" : `memory.${name}`, megabytes, MEMORY_MB.least, MEMORY_MB.most);
    memory[name as keyof Memory] = megabytes;
  }
  return memory;
}

function addressesOf(given: string | readonly string[]): string[] {
  const addresses = [...new Set([given].flat())];
  const wrong = addresses.find((each) => !Token.isUnresolved(each) && !/^[^\s@,]+@[^\s@,]+\.[^\s@,]+$/.test(each));
  if (wrong === undefined) return addresses;
  throw new InputError(
    `notify cannot be ${JSON.stringify(wrong)}.`,
    'Give an email address. Which runs it hears of is "notify" in gistar.json or in defaultSettings.',
  );
}
