/** What a table's kept counts are called, and what they must have been made from. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import type { JobTable, Keeping } from "../../analysis.ts";
import { assetPath, BUILD_ASSET } from "../../assets.ts";
import { withSelection } from "../../events/selection.ts";
import { withCompanions } from "../../input/contents.ts";
import { COUNTS_ENDING } from "../../input/detect/non-tables.ts";
import { reading } from "../../options/common.ts";
import { selecting } from "../../options/selecting.ts";
import type { AnyAnalysis } from "../../settings/schema.ts";
import type { Store } from "../../store/store.ts";
import type { JobFolder } from "../job.ts";
import { asScanned, keepingOf } from "../map.ts";
import type { JobState } from "../state.ts";

export interface Key {
  /** It leaves out what changes over time, so that new counts take the place of the outdated. */
  location: string;
  /** Of the section that `Keeping.extra` sets apart. */
  extraLocation: string;
  /** Counts that were made under another are never used. */
  digest: string;
}

export interface Keeper extends Keeping {
  keyOf(table: JobTable): Key;
}

/** Of the settings that every analysis has. A share of malformed rows is judged only when all have been counted. */
const SHAPING = Object.keys({ ...selecting, ...reading }).filter((name) => name !== "maxBadRows");

/** These only explain, and may change with the other inputs. */
const REMARKS = new Set(["warnings", "reason"]);
const VERSIONS = new Set(["version", "size"]);

/** For a job whose counts are kept. */
export async function keeperOf(folder: JobFolder, analysis: AnyAnalysis, state: JobState): Promise<Keeper> {
  const keeping = keepingOf(analysis, folder.job(state)) as Keeping;
  const settings: Record<string, unknown> = state.settings;
  const needs = withSelection(analysis.needs(state.settings), state.settings);
  const shaping = digestOf([keeping.basis, keeping.files, SHAPING.map((name) => settings[name])]);
  // Any change to gistar, or to the world's time zones, may change how a row is read.
  const versions = [
    fs.readFileSync(assetPath(BUILD_ASSET), "utf8"),
    process.versions.tz,
    await Promise.all(keeping.files.map((file) => versionsOf(folder.store, file))),
  ];
  return {
    ...keeping,
    keyOf(table) {
      // Its name is as the user typed it, and its object says where it is.
      const own = [shaping, { ...asScanned(table, needs), name: undefined }, keeping.period?.ownTimes(table)];
      const stem = `${state.cache}/${digestOf(own, VERSIONS).slice(0, 32)}`;
      const digest = digestOf([own, versions]);
      return { location: stem + COUNTS_ENDING, extraLocation: `${stem}-extra${COUNTS_ENDING}`, digest };
    },
  };
}

async function versionsOf(store: Store, file: string | undefined): Promise<unknown> {
  const object = file === undefined ? undefined : await store.stat(file);
  return object && withCompanions(store, object);
}

function digestOf(value: unknown, without?: Set<string>): string {
  const json = JSON.stringify(value, (name, member) => (REMARKS.has(name) || without?.has(name) ? undefined : member));
  return createHash("sha256").update(json).digest("hex");
}
