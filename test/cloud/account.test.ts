import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll, describe, expect, test } from "vitest";
import { clientEnvironment } from "../../localstack/environment.ts";
import { gistar, scratchFolder } from "../support/run.ts";

const points = scratchFolder().write("points.csv", "1,1\n");

let requests = 0;
const server = http.createServer((_, response) => {
  requests++;
  const error = "<Error><Code>ExpiredToken</Code><Message>The token has expired</Message></Error>";
  response.writeHead(403).end(`<ErrorResponse>${error}</ErrorResponse>`);
});
await once(server.listen(0, "127.0.0.1"), "listening");
afterAll(() => server.close());

const inherited = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
const signedIn = { ...inherited, ...clientEnvironment(`http://127.0.0.1:${(server.address() as AddressInfo).port}`) };

describe.for([[["nearest", points, "--point", "0,0", "--cloud"]], [["runs"]]])("gistar %j", ([args]) => {
  test.for([
    ["no credentials", ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"], /No AWS credentials.*aws configure/, 0],
    ["no region", ["AWS_REGION", "AWS_DEFAULT_REGION"], /No AWS region.*export AWS_REGION=/, 0],
    ["expired credentials", [], /refused your credentials: The token has expired.*aws sso login/, 1],
  ] as const)("with %s exits with 2, tries nothing twice, and says what mends it", async ([, unset, message, sent]) => {
    requests = 0;
    const env = { ...signedIn, ...Object.fromEntries(unset.map((name) => [name, undefined])) };
    expect(await gistar(args, { env })).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
    expect(requests).toBe(sent);
  });
});
