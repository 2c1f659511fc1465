import { duration } from "../output/display.ts";
import type { Progress } from "../run/call.ts";
import { byteSize } from "../util/words.ts";

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const ERASE_LINE = "\r\x1b[K";

const DOING: Record<Progress["stage"], string> = {
  upload: "Uploading",
  plan: "Planning",
  map: "Scanning",
  reduce: "Merging",
  score: "Scoring",
  publish: "Finishing",
};

export interface ProgressDisplay {
  onProgress?(progress: Progress): void;
  clear(): void;
}

/** A bar on a terminal. Elsewhere nothing, or with `logStages` a line for each stage. */
export function progressDisplay({ logStages = false } = {}): ProgressDisplay {
  const { stderr } = process;
  const isBar = stderr.isTTY && process.env.TERM !== "dumb";
  if (!isBar && !logStages) return { clear() {} };
  let stage: Progress["stage"] | undefined;
  let began = 0;
  let drawn = performance.now();
  return {
    onProgress(progress) {
      const now = performance.now();
      if (progress.stage !== stage) {
        [stage, began] = [progress.stage, now];
        if (!isBar) stderr.write(`${DOING[stage]}${progress.tasks > 1 ? ` in ${progress.tasks} tasks` : ""}\n`);
      }
      if (!isBar || now - drawn < REDRAW_MS) return;
      drawn = now;
      stderr.write(ERASE_LINE + progressLine(progress, (now - began) / 1000).slice(0, (stderr.columns || 80) - 1));
    },
    clear() {
      if (isBar) stderr.write(ERASE_LINE);
    },
  };
}

/** `seconds` have gone by in this stage. */
export function progressLine({ stage, tasksDone, tasks, bytesDone, bytes }: Progress, seconds: number): string {
  const byBytes = (stage === "map" || stage === "upload") && bytes > 0;
  const done = byBytes ? bytesDone / bytes : tasksDone / Math.max(1, tasks);
  const bar = "█".repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
  const parts = [`${DOING[stage].padEnd(9)} ${bar} ${`${Math.floor(done * 100)}%`.padStart(4)}`];
  if (done > 0 && seconds > 0) {
    if (byBytes) parts.push(`${byteSize(bytesDone / seconds)}/s`);
    parts.push(`${duration((seconds * (1 - done)) / done)} left`);
  }
  if (tasks > 1) parts.push(`${tasksDone}/${tasks} tasks`);
  return parts.join("  ");
}
