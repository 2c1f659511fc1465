import { App, Stack } from "aws-cdk-lib";
import { Annotations, Match, Template } from "aws-cdk-lib/assertions";
import { AccountRootPrincipal, Role } from "aws-cdk-lib/aws-iam";
import { Key } from "aws-cdk-lib/aws-kms";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { AwsSolutionsChecks } from "cdk-nag";
import { describe, expect, test } from "vitest";
import { Gistar, type GistarProps } from "../../cdk/index.ts";
import { scratchFolder } from "../support/run.ts";

const { folder } = scratchFolder();

function stackWith(props: (stack: Stack) => GistarProps = () => ({})) {
  const stack = new Stack(new App({ outdir: folder }), "Test");
  new Gistar(stack, "Gistar", props(stack));
  return stack;
}

function propertiesOf(template: Template, type: string) {
  return Object.values(template.findResources(type)).map(({ Properties }) => Properties);
}

function statementsOf(template: Template, owner: string) {
  return propertiesOf(template, "AWS::IAM::Policy")
    .filter(({ PolicyName }) => PolicyName.startsWith(`Gistar${owner}`))
    .flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
}

function statesOf(template: Template) {
  const [{ DefinitionString }] = propertiesOf(template, "AWS::StepFunctions::StateMachine");
  const parts: unknown[] = DefinitionString["Fn::Join"][1];
  return JSON.parse(parts.map((part) => (typeof part === "string" ? part : "token")).join("")).States;
}

describe("with no props", () => {
  const template = Template.fromStack(stackWith());

  test("the bucket is private, encrypted and TLS-only, outlives the stack, and forgets only work and counts", () => {
    for (const type of ["AWS::S3::Bucket", "AWS::S3::BucketPolicy"]) {
      template.hasResource(type, { DeletionPolicy: "Retain", UpdateReplacePolicy: "Retain" });
    }
    const [bucket] = propertiesOf(template, "AWS::S3::Bucket");
    expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(JSON.stringify(bucket.BucketEncryption)).toContain("AES256");
    expect(bucket.LifecycleConfiguration.Rules).toEqual([
      { Prefix: "work/", ExpirationInDays: 3, Status: "Enabled" },
      { AbortIncompleteMultipartUpload: { DaysAfterInitiation: 7 }, Status: "Enabled" },
      { Prefix: "gistar-counts/", ExpirationInDays: 110, Status: "Enabled" },
    ]);
    expect(propertiesOf(template, "AWS::S3::BucketPolicy")[0].PolicyDocument.Statement).toMatchObject([
      { Effect: "Deny", Action: "s3:*", Condition: { Bool: { "aws:SecureTransport": "false" } } },
    ]);
  });

  test("each function runs on arm64 and Node 24, in a role of its own, and logs for a month", () => {
    const functions = propertiesOf(template, "AWS::Lambda::Function");
    expect(new Set(functions.map(({ Role }) => JSON.stringify(Role))).size).toBe(9);
    const [LogGroup] = Object.keys(
      template.findResources("AWS::Logs::LogGroup", { Properties: { RetentionInDays: 30 } }),
    );
    for (const each of functions) {
      expect(each).toMatchObject({
        Runtime: "nodejs24.x",
        Architectures: ["arm64"],
        LoggingConfig: { LogGroup: { Ref: LogGroup } },
      });
    }
  });

  test("no role has a managed policy, a wildcard action or every resource, and none may write to input/", () => {
    for (const role of propertiesOf(template, "AWS::IAM::Role")) expect(role.ManagedPolicyArns).toBeUndefined();
    const statements = statementsOf(template, "");
    expect(statements.flatMap(({ Action }) => Action).filter((action) => action.includes("*"))).toEqual([]);
    // The account's quota has no ARN.
    expect(statements.filter(({ Resource }) => [Resource].flat().includes("*")).map(({ Action }) => Action)).toEqual([
      "lambda:GetAccountSettings",
    ]);
    const written = statements
      .filter(({ Action }) => /Put|Delete/.test(Action) && /s3:/.test(Action))
      .flatMap(({ Resource }) => Resource);
    expect(new Set(written.map((arn) => arn["Fn::Join"][1][1]))).toEqual(
      new Set(["/work/runs/*", "/gistar-counts/*", "/results/*", "/results/*/latest.json"]),
    );
  });

  test("the workflow may invoke its functions, start its children and read only their lists", () => {
    const statements = statementsOf(template, "Workflow");
    const resources = (action: string) =>
      statements.filter(({ Action }) => [Action].flat().includes(action)).flatMap(({ Resource }) => Resource);
    expect(resources("lambda:InvokeFunction").filter((arn) => arn["Fn::GetAtt"])).toHaveLength(8);
    expect(resources("states:StartExecution")).toEqual([{ Ref: expect.stringContaining("Workflow") }]);
    expect(resources("s3:GetObject").map((arn) => arn["Fn::Join"][1][1])).toEqual(["/work/runs/*/list.json"]);
  });

  test("every fan-out is capped, keeps no results, and leads to error.json if it fails", () => {
    const states = statesOf(template);
    for (const name of ["Map", "Reduce", "Score"]) {
      expect(states[name]).toMatchObject({
        MaxConcurrencyPath: "$.next.concurrency",
        ResultPath: null,
        ItemProcessor: { ProcessorConfig: { Mode: "DISTRIBUTED", ExecutionType: "STANDARD" } },
      });
      expect(states[`${name} inline`]).toMatchObject({ MaxConcurrencyPath: "$.next.concurrency", ResultPath: null });
    }
    const maps = Object.keys(states).filter((name) => states[name].Type === "Map");
    expect(maps).toHaveLength(6);
    for (const name of ["Plan", ...maps, "Gather", "Publish"]) {
      expect(states[name].Catch).toMatchObject([{ ErrorEquals: ["States.ALL"], Next: "Write error.json" }]);
    }
  });

  test("a failed run is announced, and ends in a state from which a redrive can go on", () => {
    const states = statesOf(template);
    expect(Object.values(states).map(({ Type }) => Type)).not.toContain("Fail");
    for (const [name, Next] of [
      ["Write error.json", "Announce the failure"],
      ["Announce the failure", "Fail or resume"],
    ]) {
      expect(states[name]).toMatchObject({ Next, Catch: [{ Next }] });
    }
    expect(states["Fail or resume"]).toMatchObject({ Type: "Task", Next: "Which stage?" });
  });

  test("the alarms may publish to the topic, and a stopped run is announced", () => {
    const [Ref] = Object.keys(template.findResources("AWS::SNS::Topic"));
    for (const alarm of propertiesOf(template, "AWS::CloudWatch::Alarm")) expect(alarm.AlarmActions).toEqual([{ Ref }]);
    expect(propertiesOf(template, "AWS::SNS::TopicPolicy")[0].PolicyDocument.Statement).toMatchObject([
      { Effect: "Deny" },
      { Effect: "Allow", Action: "sns:Publish", Principal: { Service: "cloudwatch.amazonaws.com" } },
    ]);
    template.hasResourceProperties("AWS::Events::Rule", {
      EventPattern: { source: ["aws.states"], detail: { status: ["ABORTED"] } },
      Targets: [{ Arn: { "Fn::GetAtt": [Match.stringLikeRegexp("Announce"), "Arn"] } }],
    });
  });

  test("every call is retried with backoff and jitter, throttling for longest, and wrong input never", () => {
    const all = Object.values<Record<string, never>>(statesOf(template));
    const tasks = all
      .flatMap((state) => [state, ...Object.values(state.ItemProcessor?.States ?? {})])
      .filter(({ Type, Next, Catch }) => Type === "Task" && (Next !== "Which stage?" || Catch));
    expect(tasks).toHaveLength(18);
    const passing = ["TransientError", "Lambda.AWSLambdaException", "Lambda.ClientExecutionTimeoutException"];
    const backoff = { BackoffRate: 2, JitterStrategy: "FULL" };
    for (const { Retry } of tasks) {
      expect(Retry).toMatchObject([
        { ErrorEquals: ["InputError"], MaxAttempts: 0 },
        { ErrorEquals: ["Lambda.TooManyRequestsException"], MaxAttempts: 30, ...backoff },
        { ErrorEquals: expect.arrayContaining(passing), ...backoff },
        { ErrorEquals: ["States.ALL"], ...backoff },
      ]);
    }
  });

  test("an event that is not delivered, or not handled, goes to a queue", () => {
    const queue = { "Fn::GetAtt": [Match.stringLikeRegexp("DeadLetters"), "Arn"] };
    template.hasResourceProperties("AWS::Events::Rule", {
      EventPattern: { "detail-type": ["Object Created"], detail: { object: { key: [{ prefix: "input/" }] } } },
      Targets: [{ DeadLetterConfig: { Arn: queue } }],
    });
    template.hasResourceProperties("AWS::Lambda::Function", {
      Handler: "submit.handler",
      DeadLetterConfig: { TargetArn: queue },
    });
    expect(statementsOf(template, "Submit").map(({ Action }) => Action)).toContain("sqs:SendMessage");
  });

  test("alarms watch failed runs and that queue, and a dashboard shows the functions' own metrics", () => {
    expect(propertiesOf(template, "AWS::CloudWatch::Alarm")).toMatchObject([
      { MetricName: "ExecutionsFailed", Threshold: 1 },
      { MetricName: "ApproximateNumberOfMessagesVisible", Threshold: 1 },
    ]);
    const service = propertiesOf(template, "AWS::Lambda::Function")[0].Environment.Variables.POWERTOOLS_SERVICE_NAME;
    const body = propertiesOf(template, "AWS::CloudWatch::Dashboard")[0].DashboardBody["Fn::Join"][1].join("");
    for (const metric of ["RowsRead", "RowsSkipped", "BytesRead", "Seconds.map", "Dollars"]) {
      expect(body).toContain(`["Gistar","${metric}","service","${service}"`);
    }
  });

  test("the stack has its outputs", () => {
    expect(Object.keys(template.findOutputs("*"))).toEqual([
      "BucketName",
      "StateMachineArn",
      "SubmitFunctionName",
      "TopicArn",
    ]);
  });
});

test("cdk-nag's AWS Solutions pack finds nothing in the construct, though it does beside it", () => {
  const stack = stackWith();
  new Bucket(stack, "Careless");
  const { violations } = new AwsSolutionsChecks(stack).validateScope(stack.node.root);
  const paths = violations.flatMap(({ violatingResources }) =>
    violatingResources.map(({ constructPath }) => constructPath),
  );
  expect(new Set(paths)).toEqual(new Set(["Test/Careless/Resource"]));
});

test("props reach the template", () => {
  const template = Template.fromStack(
    stackWith((stack) => ({
      bucket: new Bucket(stack, "Own", { encryptionKey: new Key(stack, "Key") }),
      readableBuckets: [Bucket.fromBucketName(stack, "Lake", "data-lake")],
      defaultSettings: { analysis: "trends", step: "1h" },
      concurrency: 5,
      memory: { map: 2_048 },
    })),
  );
  const [bucket, ...others] = propertiesOf(template, "AWS::S3::Bucket");
  expect(others).toEqual([]);
  expect(bucket.LifecycleConfiguration.Rules).toMatchObject([
    { Prefix: "work/runs/" },
    { Prefix: "work/inputs/" },
    { Prefix: "gistar-counts/" },
  ]);
  template.hasResourceProperties("Custom::S3BucketNotifications", {
    NotificationConfiguration: { EventBridgeConfiguration: {} },
  });
  const mapper = propertiesOf(template, "AWS::Lambda::Function").find(({ Description }) =>
    Description.startsWith("gistar map"),
  );
  expect(mapper.MemorySize).toBe(2_048);
  expect(mapper.Environment.Variables.GISTAR_CONFIG["Fn::Join"][1].join("")).toContain(
    '{"analysis":"trends","step":"1h"}',
  );
  expect(mapper.Environment.Variables.GISTAR_CONFIG["Fn::Join"][1].join("")).toContain('"concurrency":5');
  expect(JSON.stringify(statementsOf(template, "Map"))).toMatch(/data-lake\/\*.*kms:Decrypt.*kms:GenerateDataKey/);
  expect(JSON.stringify(statementsOf(template, "Reduce"))).not.toContain("data-lake");
});

test.for([{ smallAccount: true }, { memory: 512, concurrency: 8 }])("%j fits a new account", (props) => {
  const functions = propertiesOf(Template.fromStack(stackWith(() => props)), "AWS::Lambda::Function");
  for (const { MemorySize, Environment, ReservedConcurrentExecutions } of functions) {
    expect([MemorySize, ReservedConcurrentExecutions]).toEqual([512, undefined]);
    expect(Environment.Variables.GISTAR_CONFIG["Fn::Join"][1].join("")).toContain('"concurrency":8');
  }
});

test("a customer's keys encrypt the bucket and the topic, and open inputs to those who read them", () => {
  const [own, theirs] = [1, 2].map(
    (id) => `arn:aws:kms:us-east-1:111122223333:key/1234abcd-12ab-34cd-56ef-12345678900${id}`,
  );
  const stack = stackWith((scope) => ({
    encryptionKey: Key.fromKeyArn(scope, "Own", own),
    readableKeys: [Key.fromKeyArn(scope, "Theirs", theirs)],
    requesterPays: true,
    notify: ["ops@example.org"],
  }));
  expect(new AwsSolutionsChecks(stack).validateScope(stack.node.root).violations).toEqual([]);
  const template = Template.fromStack(stack);
  expect(propertiesOf(template, "AWS::S3::Bucket")[0].BucketEncryption.ServerSideEncryptionConfiguration).toMatchObject(
    [{ BucketKeyEnabled: true, ServerSideEncryptionByDefault: { KMSMasterKeyID: own } }],
  );
  template.hasResourceProperties("AWS::SNS::Topic", { KmsMasterKeyId: own });
  template.hasResourceProperties("AWS::SNS::Subscription", { Protocol: "email", Endpoint: "ops@example.org" });
  template.hasResourceProperties("AWS::Lambda::Function", {
    Environment: { Variables: { AWS_REQUEST_PAYER: "requester" } },
  });
  const owners = ["Submit", "Plan", "Map", "Reduce", "Score", "Gather", "Publish", "Announce", "Fail", "Workflow"];
  const users = (key: string) => owners.filter((owner) => JSON.stringify(statementsOf(template, owner)).includes(key));
  expect([users(own), users(theirs)]).toEqual([owners, ["Plan", "Map", "Gather"]]);
});

test.for([
  ["grantUpload", ["s3:PutObject /input/*", "s3:AbortMultipartUpload /input/*"]],
  ["grantReadResults", ["s3:ListBucket", "s3:GetObject /results/*"]],
  [
    "grantStartRun",
    [
      ...["cloudformation:DescribeStacks", "lambda:InvokeFunction", "states:ListExecutions"],
      ...["states:DescribeExecution :*", "states:StopExecution :*"],
      ...["s3:PutObject /work/inputs/*", "s3:AbortMultipartUpload /work/inputs/*", "s3:ListBucket"],
      ...["/work/inputs/*", "/results/*", "/work/runs/*/state.json"].map((key) => `s3:GetObject ${key}`),
    ],
  ],
] as const)("%s gives what it says, and no more", ([grant, expected]) => {
  const stack = new Stack(new App({ outdir: folder }), "Test");
  new Gistar(stack, "Gistar")
    [grant](new Role(stack, "GistarUser", { assumedBy: new AccountRootPrincipal() }))
    .assertSuccess();
  const granted = statementsOf(Template.fromStack(stack), "User").flatMap(({ Action, Resource }) =>
    [Action]
      .flat()
      .flatMap((action) => [Resource].flat().map((arn) => `${action} ${arn["Fn::Join"]?.[1].at(-1) ?? ""}`.trim())),
  );
  expect(granted).toEqual(expected);
});

test("an imported bucket's owner is told to expire the work folders", () => {
  const stack = stackWith((scope) => ({ bucket: Bucket.fromBucketName(scope, "Old", "old-bucket") }));
  Annotations.fromStack(stack).hasWarning("/Test/Gistar", Match.stringLikeRegexp("work/runs/ and work/inputs/ expire"));
});

test("a second construct in a stack must go without outputs", () => {
  const stack = stackWith();
  expect(() => new Gistar(stack, "Second", { outputs: false })).not.toThrow();
  expect(() => new Gistar(stack, "Third")).toThrow("Pass outputs: false");
});

test.for([
  [{ concurrency: 0 }, "concurrency cannot be 0. Give a whole number from 1 to 10000."],
  [{ concurrency: 2.5 }, "concurrency cannot be 2.5"],
  [{ concurrency: "ten" }, 'concurrency cannot be "ten"'],
  [{ memory: { map: 64 } }, "memory.map cannot be 64"],
  [{ memory: { mapper: 1_024 } }, 'memory names no function "mapper"'],
  [{ memory: "much" }, 'memory cannot be "much"'],
  [{ smallAccount: "yes" }, 'smallAccount cannot be "yes"'],
  [{ notify: "significant" }, 'notify cannot be "significant". Give an email address'],
  [{ defaultSettings: { analysis: "areas", scope: "all" } }, 'defaultSettings: scope cannot be "all"'],
  [{ defaultSettings: { analysis: "hotspots", cell: 0 } }, "defaultSettings: --cell cannot be 0"],
  [{ defaultSettings: { analysis: "zones" } }, "defaultSettings: zones needs --zones"],
  [{ defaultSettings: { analysis: "zones", zones: "../z.csv" } }, 'defaultSettings: "../z.csv" leads out'],
  [{ defaultSettings: { analysis: "zones", zones: "z".repeat(4_000) } }, "do not fit"],
] as const)("wrong props are refused at synth, case %#", ([props, message]) => {
  expect(() => stackWith(() => props as GistarProps)).toThrow(message);
});
