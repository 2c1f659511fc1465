import { Duration } from "aws-cdk-lib";
import * as cloudwatch from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import type { ILogGroup } from "aws-cdk-lib/aws-logs";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";
import { METRICS_NAMESPACE } from "../lib/cloud/protocol.ts";
import type { Stage } from "../lib/result.ts";
import type { Functions } from "./functions.ts";

const STAGES: Stage[] = ["plan", "map", "reduce", "score", "publish"];
/** A dashboard is 24 units wide. */
const WIDTH = { third: 8, half: 12, whole: 24 };

interface Watched {
  workflow: IStateMachine;
  functions: Functions;
  deadLetters: IQueue;
  topic: ITopic;
  logGroup: ILogGroup;
  service: string;
}

/** Makes the dashboard and the alarms, and returns the alarms. */
export function watch(scope: Construct, watched: Watched): cloudwatch.Alarm[] {
  const { workflow, functions, deadLetters, topic, logGroup, service } = watched;
  function alarm(id: string, metric: cloudwatch.Metric, alarmDescription: string): cloudwatch.Alarm {
    const treatMissingData = cloudwatch.TreatMissingData.NOT_BREACHING;
    return metric.createAlarm(scope, id, { alarmDescription, threshold: 1, evaluationPeriods: 1, treatMissingData });
  }
  const alarms = [
    alarm("FailedRuns", workflow.metricFailed(), "A gistar run failed. gistar runs lists it; its error.json says why."),
    alarm(
      "LostUploads",
      deadLetters.metricApproximateNumberOfMessagesVisible(),
      "An upload started no gistar run. Its event is in the dead-letter queue.",
    ),
  ];

  for (const each of alarms) each.addAlarmAction(new SnsAction(topic));

  function ofRuns(metricName: string, statistic = "Sum"): cloudwatch.Metric {
    return new cloudwatch.Metric({ namespace: METRICS_NAMESPACE, metricName, dimensionsMap: { service }, statistic });
  }
  function ofFunctions(metricName: string): cloudwatch.Metric[] {
    return Object.entries(functions).map(([label, each]) => each.metric(metricName, { label, statistic: "Sum" }));
  }
  function graph(title: string, left: cloudwatch.IMetric[], stacked = false): cloudwatch.IWidget {
    return new cloudwatch.GraphWidget({ title, left, stacked, width: WIDTH.third });
  }
  const seconds = STAGES.map((stage) => ofRuns(`Seconds.${stage}`, "Average"));
  new cloudwatch.Dashboard(scope, "Dashboard", {
    defaultInterval: Duration.days(1),
    widgets: [
      alarms.map((each) => new cloudwatch.AlarmWidget({ alarm: each, title: each.node.id, width: WIDTH.half })),
      [
        graph("Runs", [workflow.metricStarted(), workflow.metricSucceeded(), workflow.metricFailed()]),
        graph("Seconds by stage", seconds, true),
        graph("Dollars at list prices", [ofRuns("Dollars")]),
      ],
      [
        graph("Rows", [ofRuns("RowsRead"), ofRuns("RowsSkipped")]),
        graph("Bytes read", [ofRuns("BytesRead")]),
        graph("Throttled calls", ofFunctions("Throttles"), true),
      ],
      [
        new cloudwatch.LogQueryWidget({
          title: "Latest failures",
          logGroupNames: [logGroup.logGroupName],
          queryLines: [
            "fields @timestamp, run, failure.cause, failure.remedy",
            "filter ispresent(failure.cause)",
            "sort @timestamp desc",
            "limit 20",
          ],
          width: WIDTH.whole,
        }),
      ],
    ],
  });
  return alarms;
}
