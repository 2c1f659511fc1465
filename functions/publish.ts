/** Writes the result's files, and reports the run's figures as metrics. */
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import { usageOf } from "../lib/cloud/cost.ts";
import { METRICS_NAMESPACE, type RunProgress } from "../lib/cloud/protocol.ts";
import { finishJob } from "../lib/engine/finish.ts";
import { publish } from "../lib/output/publish.ts";
import type { Summary } from "../lib/result.ts";
import { config, logger, store } from "./support/stack.ts";
import { step } from "./support/step.ts";

const metrics = new Metrics({ namespace: METRICS_NAMESPACE });

export const handler = step(async ({ run, results, next }: RunProgress) => {
  const result = await finishJob(store, next);
  await publish(store, result, {
    folder: results,
    amend(summary) {
      summary.cloud = usageOf({ run, timeline: result.timeline, memory: config.memory });
    },
  });
  logger.info("Published", { results });
  report(result.summary);
  return { run, results };
});

function report({ rowsRead, rowsUsed, bytesRead, seconds, cloud }: Summary): void {
  metrics.addMetric("RowsRead", MetricUnit.Count, rowsRead);
  metrics.addMetric("RowsSkipped", MetricUnit.Count, rowsRead - rowsUsed);
  metrics.addMetric("BytesRead", MetricUnit.Bytes, bytesRead);
  metrics.addMetric("Dollars", MetricUnit.NoUnit, cloud?.cost ?? 0);
  for (const [stage, taken] of Object.entries(seconds))
    metrics.addMetric(`Seconds.${stage}`, MetricUnit.Seconds, taken);
  metrics.addMetadata("run", cloud?.run ?? "");
  metrics.publishStoredMetrics();
}
