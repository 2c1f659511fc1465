/** What `auto` would choose, without the run that would follow. */
import type { CubePlan } from "../cube/job.ts";
import type { JobRequest, Survey } from "../engine/plan.ts";
import { type Next, readState } from "../engine/state.ts";
import { InputError } from "../errors.ts";
import { workPerByte } from "../input/codecs/container.ts";
import { isText } from "../input/table.ts";
import { describeSettings } from "../settings/parse.ts";
import type { Settings } from "../settings/schema.ts";
import { isS3, type Store } from "../store/store.ts";
import { sum } from "../util/numbers.ts";
import type { Call } from "./call.ts";
import { runRounds } from "./local.ts";

/** It takes a scan of every row. This much plain, local text is a few seconds' work, and a byte of any other kind counts as several. */
const MOST = { bytes: 5e9, packed: 10, onS3: 25 };

export type AutoScale = { cell?: string; step?: string } | { unknown: string };

/** A `--cell` or a `--step` that was given stands. */
export async function autoScale(
  store: Store,
  { tables }: Survey,
  local: { call: Call; request: JobRequest; job: string },
): Promise<AutoScale> {
  const sizes = new Map(
    tables.map((table) => {
      const { location, size } = table.object;
      const work = workPerByte(table.layout.container);
      const isPlain = isText(table) && work === 1;
      return [location, size * Math.max(work, isS3(location) ? MOST.onS3 : isPlain ? 1 : MOST.packed)];
    }),
  );
  if (sum(sizes.values()) > MOST.bytes)
    return {
      unknown: "It goes by every event, and these inputs are too large to scan here. A run says what it chose.",
    };
  const given = local.request.settings as Settings<"hotspots">;
  const isOpen = given.cell === describeSettings("hotspots").find(({ name }) => name === "cell")?.fallback;
  const settings = { ...given, cell: isOpen ? "auto" : given.cell, step: given.step ?? "auto" };
  if (settings.step !== "auto" && (settings.cell !== "auto" || settings.zones !== undefined)) return {};
  const chosenIn = async (next: Next): Promise<CubePlan["chosen"]> =>
    ((await readState(store, next)).prepared as CubePlan).chosen;
  try {
    const request = { ...local.request, settings };
    const { cell, step } =
      (await chosenIn(
        await runRounds(store, { ...local, request, until: async (next) => (await chosenIn(next)) !== undefined }),
      )) ?? {};
    return { cell, step };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { unknown: error.message };
  }
}
