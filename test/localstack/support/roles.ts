/** The functions of the deployed stack, and what its template lets each do. LocalStack itself enforces no IAM. */
import {
  CloudFormationClient,
  DescribeStackResourcesCommand,
  GetTemplateCommand,
} from "@aws-sdk/client-cloudformation";
import type { FunctionName } from "../../../lib/cloud/sizing.ts";
import { awsClient } from "../../../lib/store/aws.ts";

export interface Permission {
  action: string;
  resource: string;
}

interface DeployedFunction {
  name: FunctionName;
  physicalName: string;
  grants: Permission[];
}

// biome-ignore lint/suspicious/noExplicitAny: a template is free-form JSON
type Json = any;

const PSEUDO = { "AWS::Partition": "aws", "AWS::Region": "us-east-1", "AWS::AccountId": "000000000000" };

export async function readStack(StackName: string) {
  const client = awsClient(CloudFormationClient, {});
  const { TemplateBody = "" } = await client.send(new GetTemplateCommand({ StackName }));
  const { StackResources = [] } = await client.send(new DescribeStackResourcesCommand({ StackName }));
  const resources: Record<string, Json> = JSON.parse(TemplateBody).Resources;
  const physical = (id: string) =>
    StackResources.find((each) => each.LogicalResourceId === id)?.PhysicalResourceId ?? id;
  const ofType = (type: string) => Object.entries(resources).filter(([, { Type }]) => Type === type);

  function resolve(value: Json): string {
    if (typeof value === "string") return value;
    if (value.Ref) return PSEUDO[value.Ref] ?? physical(value.Ref);
    if (value["Fn::Join"]) return value["Fn::Join"][1].map(resolve).join(value["Fn::Join"][0]);
    const [id] = value["Fn::GetAtt"];
    return resources[id].Type === "AWS::S3::Bucket" ? `arn:aws:s3:::${physical(id)}` : physical(id);
  }

  function grantsOf(role: string): Permission[] {
    return ofType("AWS::IAM::Policy")
      .filter(([, { Properties }]) => Properties.Roles.some(({ Ref }: Json) => Ref === role))
      .flatMap(([, { Properties }]) => Properties.PolicyDocument.Statement)
      .flatMap(({ Action, Resource }) =>
        [Action].flat().flatMap((action) => [Resource].flat().map((each) => ({ action, resource: resolve(each) }))),
      );
  }

  const functions = ofType("AWS::Lambda::Function").map(
    ([id, { Properties }]): DeployedFunction => ({
      name: Properties.Description.match(/^gistar (\w+):/)[1],
      physicalName: physical(id),
      grants: grantsOf(Properties.Role["Fn::GetAtt"][0]),
    }),
  );
  return {
    functions,
    deadLetterUrl: physical(ofType("AWS::SQS::Queue")[0][0]),
    topicArn: physical(ofType("AWS::SNS::Topic")[0][0]),
  };
}

export function allows(grants: Permission[], { action, resource }: Permission) {
  const fits = (pattern: string) => {
    const parts = pattern.split("*").map((part) => part.replace(/\W/g, "\\$&"));
    return new RegExp(`^${parts.join(".*")}$`, "s").test(resource);
  };
  return grants.some((grant) => grant.action === action && fits(grant.resource));
}
