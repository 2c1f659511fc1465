export const LOOPBACK = "127.0.0.1";
export const REGION = "us-east-1";

/** Variables that could lead a client to a real account, or change where LocalStack listens and what it runs. */
const FOREIGN = /^(AWS_|AMAZON_|CDK_|LOCALSTACK_|GATEWAY_|LAMBDA_|PYTHON)|^(HTTPS?|ALL)_PROXY$/i;

/** What points the AWS SDKs, the AWS CLI and the CDK at a LocalStack, and at nothing else. */
export function clientVariables(endpoint: string): Record<string, string> {
  return {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_ACCESS_KEY_ID: "test",
    AWS_SECRET_ACCESS_KEY: "test",
    AWS_REGION: REGION,
    AWS_DEFAULT_REGION: REGION,
    AWS_CONFIG_FILE: "/dev/null",
    AWS_SHARED_CREDENTIALS_FILE: "/dev/null",
    AWS_EC2_METADATA_DISABLED: "true",
  };
}

/** `inherited` without real keys, profiles and proxies, and pointed at a LocalStack. */
export function clientEnvironment(endpoint: string, inherited = process.env): NodeJS.ProcessEnv {
  const kept = Object.entries(inherited).filter(([name]) => !FOREIGN.test(name));
  return { ...Object.fromEntries(kept), ...clientVariables(endpoint) };
}
