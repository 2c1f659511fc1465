import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, inject, test } from "vitest";
import { clientEnvironment, clientVariables } from "../../localstack/environment.ts";

const endpoint = inject("endpoint");

test.runIf(process.platform === "linux")("LocalStack listens on loopback and nowhere else", () => {
  const port = Number(new URL(endpoint).port).toString(16).toUpperCase().padStart(4, "0");
  const listening = ["/proc/net/tcp", "/proc/net/tcp6"]
    .filter((table) => fs.existsSync(table))
    .flatMap((table) => fs.readFileSync(table, "utf8").split("\n"))
    .map((line) => line.trim().split(/\s+/))
    .filter(([, address, , state]) => state === "0A" && address.endsWith(`:${port}`));
  // The kernel writes 127.0.0.1 backwards, in hexadecimal.
  expect(listening.map(([, address]) => address)).toEqual([`0100007F:${port}`]);
});

test("its clients inherit no key, profile or proxy that could lead to an account", () => {
  const real = { AWS_PROFILE: "work", AWS_ACCESS_KEY_ID: "real", AWS_SESSION_TOKEN: "real", https_proxy: "proxy" };
  expect(clientEnvironment(endpoint, { ...real, PATH: "/bin" })).toEqual({
    ...clientVariables(endpoint),
    PATH: "/bin",
  });
});

test.for([
  ["is in use", new URL(endpoint).port],
  ["cannot be http", "http"],
])("npm run localstack says that a port %s", ([message, port]) => {
  const { status, stderr } = spawnSync(process.execPath, ["--import=tsx", "localstack/main.ts", "--port", port]);
  expect({ status, stderr: String(stderr) }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
});
