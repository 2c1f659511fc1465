/** What the clients of every AWS service share: their set-up, and their errors in a user's words. */
import { errorCode, InputError, TransientError } from "../errors.ts";

const NO_VERSION_WARNING = "AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED";

/** A connection that is silent for this long has stalled. AWS answers within a second or two, even under load. */
const STALL_MS = 15_000;
/**
 * The system takes megabytes of a request at once, and sends them where Node cannot see it. On a slow line that looks
 * like minutes of silence.
 */
const SENDING_STALL_MS = 600_000;
/** The SDK's three are over in well under a second, which a burst of throttling outlasts. */
const ATTEMPTS = 6;

function isOnLambda(): boolean {
  return process.env.AWS_LAMBDA_FUNCTION_NAME !== undefined;
}

/** Makes a client that gives up on a silent connection, as the SDK's own does not. */
export function awsClient<Client, Config>(
  Client: new (config: Config) => Client,
  config: Config,
  { sendsMuch = false } = {},
): Client {
  // The SDK asks this variable, as a client is made, whether to warn that it will drop Node 20 one day.
  const before = process.env[NO_VERSION_WARNING];
  process.env[NO_VERSION_WARNING] = "true";
  try {
    return new Client({
      // The AWS CLI and the CDK honour AWS_DEFAULT_REGION, and this SDK does not.
      region: process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || undefined,
      requestHandler: {
        connectionTimeout: STALL_MS,
        socketTimeout: sendsMuch && !isOnLambda() ? SENDING_STALL_MS : STALL_MS,
      },
      maxAttempts: ATTEMPTS,
      ...config,
    });
  } finally {
    if (before === undefined) delete process.env[NO_VERSION_WARNING];
    else process.env[NO_VERSION_WARNING] = before;
  }
}

/** The parts of the SDK's errors that tell them apart. */
export interface AwsError extends Error {
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
  $response?: { headers?: Record<string, string | undefined> };
}

export function statusOf(error: unknown): number | undefined {
  return (error as AwsError).$metadata?.httpStatusCode;
}

export function isNamed(error: unknown, ...names: string[]): boolean {
  return error instanceof Error && names.includes(error.name);
}

const NETWORK_CODES = /^(ECONN\w+|EPIPE|ETIMEDOUT|E(HOST|NET)\w+|ENOTFOUND|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE)$/;

/** Whether the same request may succeed later. */
export function isRetryable(error: unknown): boolean {
  const status = statusOf(error) ?? 0;
  return (
    [408, 429, 500, 502, 503, 504].includes(status) ||
    isNamed(error, "TransientError", "TimeoutError", "RequestTimeout", "InternalError", "SlowDown") ||
    isNamed(error, "Throttling", "ThrottlingException", "ConditionalRequestConflict", "OperationAborted") ||
    NETWORK_CODES.test(errorCode(error) ?? "") ||
    (error as AwsError).$metadata?.clockSkewCorrected === true
  );
}

export function isRegionMissing(error: unknown): boolean {
  return error instanceof Error && error.message === "Region is missing";
}

export function isSignedOut(error: unknown): boolean {
  return isNamed(error, "CredentialsProviderError", "TokenProviderError");
}

const BAD_CREDENTIALS = [
  "ExpiredToken",
  "ExpiredTokenException",
  "InvalidAccessKeyId",
  "InvalidClientTokenId",
  "InvalidSignatureException",
  "InvalidToken",
  "SignatureDoesNotMatch",
  "UnrecognizedClientException",
];
const SIGN_IN = "Run aws configure or aws sso login, or choose a profile with export AWS_PROFILE=NAME.";

/** An error of any service, in words that say how to mend it. `doing` is such as "read s3://bucket/key". */
export function explainAws(error: unknown, doing: string): unknown {
  if (!(error instanceof Error)) return error;
  const reason = `${error.message || errorCode(error) || error.name}`.replace(/\.?\s*$/, ".");
  if (isRegionMissing(error)) {
    return new InputError(
      "No AWS region is set.",
      "Run export AWS_REGION=us-east-1 or aws configure set region us-east-1, with the stack's region.",
    );
  }
  if (isSignedOut(error)) {
    const detail = reason.includes("from any providers") ? "" : ` ${reason}`;
    return new InputError(`No AWS credentials were found to ${doing}.${detail}`, SIGN_IN);
  }
  if (isNamed(error, ...BAD_CREDENTIALS)) return new InputError(`AWS refused your credentials: ${reason}`, SIGN_IN);
  if (isRetryable(error)) return new TransientError(`Could not ${doing}: ${reason} Try again later.`, { cause: error });
  if (statusOf(error) === 403 || isNamed(error, "AccessDenied", "AccessDeniedException")) {
    return isOnLambda() ? refusedFunction(doing, reason) : refusedUser(doing, reason);
  }
  return error;
}

function refusedUser(doing: string, reason: string): InputError {
  const others = /^(?:read|list) s3:/.test(doing)
    ? " For a public data set, export AWS_NO_SIGN_REQUEST=YES; for one whose readers pay, AWS_REQUEST_PAYER=requester."
    : "";
  return new InputError(
    `You may not ${doing}: ${reason}`,
    `See which identity is in use with aws sts get-caller-identity, and grant it access or choose another profile.${others}`,
  );
}

function refusedFunction(doing: string, reason: string): InputError {
  return new InputError(
    `The stack may not ${doing}: ${reason}`,
    /\bkms\b/i.test(reason)
      ? "Add the key to the stack's readableKeys and deploy again. The key's own policy must allow this account too."
      : "Check the bucket's policy. If it is encrypted with a key of its own, add that to the stack's readableKeys; if its readers pay, set requesterPays. Then deploy again.",
  );
}

/** Awaits a call to AWS, and explains its error. */
export function calling<T>(doing: string, call: Promise<T>): Promise<T> {
  return call.catch((error) => Promise.reject(explainAws(error, doing)));
}
