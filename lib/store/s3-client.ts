import { Readable } from "node:stream";
import { S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";
import { awsClient } from "./aws.ts";

/** A larger body is sent in slices of this size. */
export const SLICE_BYTES = 2 ** 16;

export interface ClientKind {
  /** Without it, that of the environment. */
  region?: string;
  isUnsigned: boolean;
  sendsMuch: boolean;
}

/** As GDAL reads it. */
export function isSigningOff(): boolean {
  return /^(?:yes|true|on|1)$/i.test(process.env.AWS_NO_SIGN_REQUEST ?? "");
}

export function s3Client({ region, isUnsigned, sendsMuch }: ClientKind): S3Client {
  const config: S3ClientConfig = {
    // The SDK's own retries would end with the headers, and not cover a body.
    maxAttempts: 1,
    // A request's signature already holds its body's SHA-256, and a range has no stored checksum.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    // Else each large body gets a new connection and a further round trip.
    expectContinueHeader: false,
    ...(region && { region }),
    ...(isUnsigned && {
      credentials: { accessKeyId: "", secretAccessKey: "" },
      signer: { sign: async (request) => request },
    }),
  };
  const client = awsClient<S3Client, S3ClientConfig>(S3Client, config, { sendsMuch });
  if (process.env.AWS_REQUEST_PAYER === "requester") {
    beforeEach(client, "build", ({ headers }) => Object.assign(headers, { "x-amz-request-payer": "requester" }));
  }
  // Node sees a write over TLS move only when it ends. By this step the whole body has been signed.
  beforeEach(client, "deserialize", (request) => {
    if (request.body instanceof Uint8Array && request.body.length > SLICE_BYTES)
      request.body = Readable.from(slicesOf(request.body));
  });
  return client;
}

interface HttpRequest {
  headers: Record<string, string>;
  body?: unknown;
}

function beforeEach(client: S3Client, step: "build" | "deserialize", change: (request: HttpRequest) => void): void {
  client.middlewareStack.add(
    (next) => (args) => {
      change(args.request as HttpRequest);
      return next(args);
    },
    { step: step as "build", priority: "low" },
  );
}

function* slicesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) yield bytes.subarray(start, start + SLICE_BYTES);
}
