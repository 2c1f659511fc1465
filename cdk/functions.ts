import { Duration, Stack, Validations } from "aws-cdk-lib";
import * as iam from "aws-cdk-lib/aws-iam";
import * as lambda from "aws-cdk-lib/aws-lambda";
import type { ILogGroup } from "aws-cdk-lib/aws-logs";
import { Construct } from "constructs";
import { assetPath } from "../lib/assets.ts";
import type { StackConfig } from "../lib/cloud/protocol.ts";
import type { FunctionName } from "../lib/cloud/sizing.ts";
import { InputError } from "../lib/errors.ts";
import { type Buckets, grantAccess } from "./access.ts";

export type Functions = Record<FunctionName, lambda.Function>;

/** Lambda's longest. One mapper must read a whole gzip file, and only time that is used is billed. */
const LONG = Duration.minutes(15);
const SHORT = Duration.minutes(1);

/** Lambda allows 4 KB for all of a function's variables. */
const CONFIG_BYTES = 3_500;

const FUNCTIONS: Record<FunctionName, { file: string; timeout: Duration; description: string }> = {
  submit: { file: "submit", timeout: SHORT, description: "Starts a run for an upload or for --cloud" },
  plan: { file: "plan", timeout: LONG, description: "Detects the inputs' layouts and cuts them into ranges" },
  map: { file: "task", timeout: LONG, description: "Scans one range of the input" },
  reduce: { file: "task", timeout: LONG, description: "Merges one share of the mappers' outputs" },
  score: { file: "task", timeout: LONG, description: "Scores one share" },
  gather: { file: "gather", timeout: LONG, description: "Checks a round of tasks and plans the next" },
  publish: { file: "publish", timeout: LONG, description: "Writes the result" },
  announce: { file: "announce", timeout: SHORT, description: "Says that a run has ended, and starts the next" },
  fail: { file: "fail", timeout: SHORT, description: "Records why a task or a run failed" },
};

interface Setting extends Buckets {
  config: StackConfig;
  logGroup: ILogGroup;
  /** The dimension of the metrics, and a field of every log line. */
  service: string;
  requesterPays: boolean;
}

/** Every function with a role of its own. They are one prebuilt bundle, so synthesis needs no bundler. */
export function createFunctions(scope: Construct, setting: Setting): Functions {
  const { config, logGroup, service, requesterPays, ...buckets } = setting;
  if (Buffer.byteLength(JSON.stringify(config)) > CONFIG_BYTES) {
    throw new InputError(
      "defaultSettings and readableBuckets do not fit in a function's variables.",
      "Move settings to input/gistar.json, or name fewer buckets.",
    );
  }
  const code = lambda.Code.fromAsset(assetPath("functions"));
  const environment = {
    GISTAR_CONFIG: Stack.of(scope).toJsonString(config),
    POWERTOOLS_SERVICE_NAME: service,
    ...(requesterPays && { AWS_REQUEST_PAYER: "requester" }),
  };

  function create(name: FunctionName): lambda.Function {
    const { file, timeout, description } = FUNCTIONS[name];
    const group = new Construct(scope, name[0].toUpperCase() + name.slice(1));
    const role = new iam.Role(group, "Role", { assumedBy: new iam.ServicePrincipal("lambda.amazonaws.com") });
    logGroup.grantWrite(role);
    grantAccess(role, name, buckets);
    if (name === "plan")
      role.addToPolicy(new iam.PolicyStatement({ actions: ["lambda:GetAccountSettings"], resources: ["*"] }));
    Validations.of(group).acknowledge(
      {
        id: "AwsSolutions-IAM5",
        reason:
          "Objects are named at run time, so a wildcard follows each prefix. The account's quota has no ARN. No action has a wildcard.",
      },
      { id: "AwsSolutions-L1", reason: "The runtime is pinned to the one on which the functions are tested." },
    );
    return new lambda.Function(group, "Function", {
      description: `gistar ${name}: ${description}`,
      runtime: lambda.Runtime.NODEJS_24_X,
      architecture: lambda.Architecture.ARM_64,
      code,
      handler: `${file}.handler`,
      memorySize: config.memory[name],
      timeout,
      role,
      logGroup,
      environment,
    });
  }
  return Object.fromEntries(Object.keys(FUNCTIONS).map((name) => [name, create(name as FunctionName)])) as Functions;
}
