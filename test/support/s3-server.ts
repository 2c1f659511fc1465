/** The little of S3 that a transfer needs, on loopback. Unlike LocalStack it can be slow, use TLS and refuse. */
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll } from "vitest";
import { clientEnvironment } from "../../localstack/environment.ts";

export interface Seen {
  method: string;
  key: string;
  query: URLSearchParams;
  headers: http.IncomingHttpHeaders;
}

interface Options {
  tls?: { key: Buffer; cert: Buffer };
  /** Of all uploads together. */
  bytesPerSecond?: number;
}

export async function s3Server({ tls, bytesPerSecond = Infinity }: Options = {}) {
  const objects = new Map<string, Buffer>();
  const parts = new Map<string, Buffer[]>();
  const seen: Seen[] = [];
  const server = {
    objects,
    seen,
    /** May give an error's status and code in place of the answer. */
    refuse: (_: Seen): [status: number, code: string, message?: string] | undefined => undefined,
  };
  let free = 0;

  async function bodyOf(request: http.IncomingMessage) {
    const chunks: Buffer[] = [];
    for await (const chunk of request) {
      chunks.push(chunk);
      free = Math.max(free, performance.now() - 50) + (1000 * chunk.length) / bytesPerSecond;
      if (free > performance.now()) await sleep(free - performance.now());
    }
    return Buffer.concat(chunks);
  }

  async function serve(request: http.IncomingMessage, response: http.ServerResponse) {
    const { pathname, searchParams: query } = new URL(request.url ?? "", "http://127.0.0.1");
    const { method = "", headers } = request;
    const key = decodeURIComponent(pathname).split("/").slice(2).join("/");
    seen.push({ method, key, query, headers });
    const body = await bodyOf(request);
    const fail = (status: number, code: string, message = code) =>
      response.writeHead(status).end(`<Error><Code>${code}</Code><Message>${message}</Message></Error>`);
    const refusal = server.refuse({ method, key, query, headers });
    if (refusal) return fail(...refusal);
    response.setHeader("etag", '"e"');
    if (query.has("uploads")) return parts.set(key, []) && response.end("<Result><UploadId>1</UploadId></Result>");
    if (query.has("partNumber")) parts.get(key)[Number(query.get("partNumber")) - 1] = body;
    else if (method === "POST" || method === "PUT") {
      if (headers["if-none-match"] && objects.has(key)) return fail(412, "PreconditionFailed");
      objects.set(key, method === "PUT" ? body : Buffer.concat(parts.get(key)));
    }
    if (method !== "GET" && method !== "HEAD") return response.end(method === "POST" ? "<Result></Result>" : "");
    const object = objects.get(key);
    if (!object) return fail(404, "NoSuchKey");
    const [, first = "0", last = ""] = /(\d*)-(\d*)/.exec(headers.range ?? "") ?? [];
    const start = first === "" ? Math.max(0, object.length - Number(last)) : Number(first);
    const bytes = object.subarray(start, first === "" || last === "" ? undefined : Number(last) + 1);
    const range = `bytes ${start}-${start + bytes.length - 1}/${object.length}`;
    response
      .writeHead(headers.range ? 206 : 200, { "content-length": bytes.length, "content-range": range })
      .end(bytes);
  }

  const listener = (request, response) => serve(request, response).catch(() => response.destroy());
  const socket = tls ? https.createServer(tls, listener) : http.createServer(listener);
  await once(socket.listen(0, "127.0.0.1"), "listening");
  afterAll(() => socket.close().closeAllConnections());
  const endpoint = `http${tls ? "s" : ""}://127.0.0.1:${(socket.address() as AddressInfo).port}`;
  const inherited = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
  return Object.assign(server, { env: { ...inherited, ...clientEnvironment(endpoint) } });
}
