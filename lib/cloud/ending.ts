/** What follows the end of a run: `latest.json`, and the next run of its series or of its folder. */
import { readJson } from "../store/store.ts";
import { describeFailure, fromWorkflow } from "./failure.ts";
import { updateLatest } from "./latest.ts";
import { latestLocation, requestLocation } from "./layout.ts";
import type { Notify, RunEnded, RunFailed, RunInput, RunPublished, StoredRequest } from "./protocol.ts";
import { release, type Watcher, wake } from "./watch.ts";

/** With neither a finding nor an error, the run was stopped. */
export type Ending = RunPublished | RunFailed | RunInput;

/** May be repeated. Gives what is to be said of the run, and to whom. */
export async function endRun(watcher: Watcher, ending: Ending): Promise<{ ended: RunEnded; notify: Notify }> {
  const { store, start } = watcher;
  const request = await readJson<StoredRequest>(store, requestLocation(ending));
  const { series = [ending], watch, notify } = request;
  const ended = describeEnding(ending, "settings" in request ? request.settings.analysis : undefined);
  const entry = series.findIndex(({ run }) => run === ending.run);
  if (watch && ended.state === "succeeded") {
    const { run, analysis, results, report, headline, significant } = ended;
    const result = { run, analysis, results, report, headline, significant, entry, time: watch.time };
    await updateLatest(store, latestLocation(ending), result, series.length);
  }
  const isStopped = ended.state === "stopped";
  if (!isStopped && entry + 1 < series.length) {
    await start(series[entry + 1]);
  } else if (watch) {
    await release(watcher, { series, watch, isStopped });
    if (!isStopped) await wake(watcher, watch.folder);
  }
  return { ended, notify };
}

function describeEnding(ending: Ending, analysis: string | undefined): RunEnded {
  const { run, label: input, results } = ending;
  const common = { run, analysis, input, results };
  if ("found" in ending) return { state: "succeeded", ...common, ...ending.found, report: `${results}/report.html` };
  const nothing = { ...common, significant: false, warnings: [] };
  if (!("caught" in ending)) return { state: "stopped", ...nothing, headline: "The run was stopped." };
  const { cause, remedy } = ending.failure ?? describeFailure(run, fromWorkflow(ending.caught, "The run"));
  return { state: "failed", ...nothing, headline: cause, remedy };
}
