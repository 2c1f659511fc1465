/** Writes the result's files, and reports the run's figures as metrics. */
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import { usageOf } from "../lib/cloud/cost.ts";
import { METRICS_NAMESPACE, type RunProgress, type RunPublished } from "../lib/cloud/protocol.ts";
import { finishJob } from "../lib/engine/finish.ts";
import { headlineOf } from "../lib/output/page/finding.ts";
import { printable } from "../lib/output/printable.ts";
import { publish } from "../lib/output/publish.ts";
import { shortened } from "../lib/output/report/text.ts";
import type { Summary } from "../lib/result.ts";
import { config, logger, store } from "./support/stack.ts";
import { step } from "./support/step.ts";

const metrics = new Metrics({ namespace: METRICS_NAMESPACE });

/** The headline and the warnings travel in the workflow's state, in an event and in a message. */
const LONGEST_TEXT = 2_000;
const MOST_WARNINGS = 10;

export const handler = step(async ({ run, job, results, label, next }: RunProgress): Promise<RunPublished> => {
  const result = await finishJob(store, next);
  let headline = "";
  await publish(store, result, {
    folder: results,
    amend(summary, content) {
      summary.cloud = usageOf({ run, timeline: result.timeline, memory: config.memory });
      headline = shortened(headlineOf(content, summary), LONGEST_TEXT);
    },
  });
  logger.info("Published", { results });
  report(result.summary);
  const { significant = false, warnings: all } = result.summary;
  const warnings = all.slice(0, MOST_WARNINGS).map((warning) => printable(warning.slice(0, LONGEST_TEXT)));
  return { run, job, results, label, found: { headline, significant, warnings } };
});

function report({ rowsRead, rowsUsed, bytesScanned, seconds, cloud }: Summary): void {
  metrics.addMetric("RowsRead", MetricUnit.Count, rowsRead);
  metrics.addMetric("RowsSkipped", MetricUnit.Count, rowsRead - rowsUsed);
  metrics.addMetric("BytesRead", MetricUnit.Bytes, bytesScanned);
  metrics.addMetric("Dollars", MetricUnit.NoUnit, cloud?.cost ?? 0);
  for (const [stage, taken] of Object.entries(seconds))
    metrics.addMetric(`Seconds.${stage}`, MetricUnit.Seconds, taken);
  metrics.addMetadata("run", cloud?.run ?? "");
  metrics.publishStoredMetrics();
}
