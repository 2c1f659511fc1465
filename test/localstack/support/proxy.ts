/** Stands between a function and LocalStack. It records each call as IAM would see it, and can spoil any. */
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import type { FunctionName } from "../../../lib/cloud/sizing.ts";
import type { Permission } from "./roles.ts";

export interface Call extends Permission {
  by: FunctionName;
  /** Of an S3 object. */
  key?: string;
  headers?: http.IncomingHttpHeaders;
}

/** An S3 error by its status, a body that breaks halfway, no answer at all, the death of the caller, or another answer. */
export type Fault = 403 | 503 | "break" | "hang" | "die" | { json: object };

export type Meddler = (call: Call) => Fault | undefined | Promise<Fault | undefined>;

const ERROR_CODES = { 403: "AccessDenied", 503: "SlowDown" };

function permissionFor({ method, url = "", headers }: http.IncomingMessage, body: Buffer): Omit<Call, "by"> {
  const service = /Credential=[^/]*\/[^/]*\/[^/]*\/([\w-]+)\//.exec(headers.authorization ?? "")?.[1];
  const operation = String(headers["x-amz-target"]).split(".")[1];
  if (service === "states") return { action: `states:${operation}`, resource: JSON.parse(`${body}`).stateMachineArn };
  if (service === "events") {
    const bus = JSON.parse(`${body}`).Entries[0].EventBusName ?? "default";
    return { action: `events:${operation}`, resource: `arn:aws:events:us-east-1:000000000000:event-bus/${bus}` };
  }
  if (service === "sns") {
    const form = new URLSearchParams(`${body}`);
    return { action: `sns:${form.get("Action")}`, resource: form.get("TopicArn") ?? "" };
  }
  if (service === "lambda") {
    return { action: url.includes("/account-settings") ? "lambda:GetAccountSettings" : `lambda:${url}`, resource: "*" };
  }
  const [path, query] = url.split("?");
  const [, bucket, ...parts] = decodeURIComponent(path).split("/");
  const parameters = new URLSearchParams(query);
  if (parameters.has("list-type")) return { action: "s3:ListBucket", resource: `arn:aws:s3:::${bucket}` };
  const removal = parameters.has("uploadId") ? "AbortMultipartUpload" : "DeleteObject";
  const action = method === "DELETE" ? removal : method === "PUT" || method === "POST" ? "PutObject" : "GetObject";
  const key = parts.join("/");
  return { action: `s3:${action}`, resource: `arn:aws:s3:::${bucket}/${key}`, key, headers };
}

interface Options {
  by: FunctionName;
  endpoint: string;
  record(call: Call): void;
  meddle: Meddler;
}

export async function startProxy({ by, endpoint, record, meddle }: Options) {
  const { hostname, port } = new URL(endpoint);

  async function serve(request: http.IncomingMessage, response: http.ServerResponse) {
    const body = await buffer(request);
    const call = { by, ...permissionFor(request, body) };
    record(call);
    const fault = await meddle(call);
    if (fault === "hang") return;
    if (fault === "die") return response.writeHead(500, { "x-die": "now" }).end();
    if (typeof fault === "object") return response.end(JSON.stringify(fault.json));
    if (typeof fault === "number") {
      const code = ERROR_CODES[fault];
      return response.writeHead(fault).end(`<Error><Code>${code}</Code><Message>${code} by the test</Message></Error>`);
    }

    const { method, url: path, headers } = request;
    const [answer] = await once(
      http.request({ hostname, port, method, path, headers, agent: false }).end(body),
      "response",
    );
    // S3 admits that an object is missing only to those who may list its bucket.
    if (answer.statusCode === 404 && call.action === "s3:GetObject") {
      record({ by, action: "s3:ListBucket", resource: call.resource.split("/")[0] });
    }
    const content = await buffer(answer);
    response.writeHead(answer.statusCode, answer.headers);
    if (fault !== "break") return response.end(content);
    response.write(content.subarray(0, content.length / 2), () => response.destroy());
  }

  const server = http.createServer((request, response) => serve(request, response).catch(() => response.destroy()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.close().closeAllConnections();
    },
  };
}
