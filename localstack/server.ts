import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, InputError } from "../lib/errors.ts";
import { clientVariables, LOOPBACK } from "./environment.ts";
import { installLocalStack, installNode, type Notify } from "./install.ts";
import { type Program, startProgram, temporaryFolder } from "./processes.ts";

const START_SECONDS = 180;

export interface LocalStack {
  endpoint: string;
  /** Resolves, with the end of its log, when it has ended for any reason. */
  ended: Promise<string>;
  /** Ends it and its functions, and removes all that it stored. */
  stop(): Promise<void>;
}

/** Starts LocalStack on loopback, without Docker. Port 0 means any free one. */
export async function startLocalStack({ port, notify }: { port: number; notify: Notify }): Promise<LocalStack> {
  const [python, node] = await Promise.all([installLocalStack(notify), installNode(notify)]);
  const address = `${LOOPBACK}:${await freePort(port)}`;
  const scratch = temporaryFolder(path.join(os.tmpdir(), "gistar-localstack-"));
  // Run from a copy, so that no function can resolve a package from the checkout.
  const plugin = path.join(scratch.folder, "plugin");
  fs.cpSync(path.join(import.meta.dirname, "plugin"), plugin, { recursive: true });

  const server = startProgram(python, ["-u", path.join(plugin, "serve.py")], {
    cwd: scratch.folder,
    env: serverEnvironment({ address, scratch: scratch.folder, node }),
  });
  const ended = once(server.child, "close").then(server.output, String);
  async function stop(): Promise<void> {
    server.kill();
    await ended;
    scratch.remove();
  }
  try {
    await untilReady(server, ended);
  } catch (error) {
    await stop();
    throw error;
  }
  return { endpoint: `http://${address}`, ended, stop };
}

/** LocalStack reads hundreds of variables, so it inherits none but the path. */
function serverEnvironment({
  address,
  scratch,
  node,
}: Record<"address" | "scratch" | "node", string>): NodeJS.ProcessEnv {
  const { AWS_ENDPOINT_URL, AWS_ENDPOINT_URL_S3, ...client } = clientVariables(address);
  return {
    ...client,
    PATH: process.env.PATH,
    GATEWAY_LISTEN: address,
    LOCALSTACK_HOST: address,
    // The default server ignores the address and listens on every interface, where anyone could run code through it.
    GATEWAY_SERVER: "hypercorn",
    // Otherwise it looks for Docker's bridge, serves DNS, sends analytics and downloads a certificate.
    DOCKER_BRIDGE_IP: LOOPBACK,
    OVERRIDE_IN_DOCKER: "0",
    DNS_ADDRESS: "0",
    DISABLE_EVENTS: "1",
    SKIP_SSL_CERT_DOWNLOAD: "1",
    LAMBDA_RUNTIME_EXECUTOR: "node",
    GISTAR_NODE: node,
    GISTAR_SCRATCH: scratch,
    FILESYSTEM_ROOT: scratch,
    XDG_CACHE_HOME: scratch,
    HOME: scratch,
    TMPDIR: scratch,
  };
}

async function freePort(port: number): Promise<number> {
  const probe = net.createServer().listen(port, LOOPBACK);
  try {
    await once(probe, "listening");
    return (probe.address() as net.AddressInfo).port;
  } catch (error) {
    if (errorCode(error) !== "EADDRINUSE") throw error;
    throw new InputError(`Port ${port} is in use.`, "Stop what listens there, or choose another port with --port.");
  } finally {
    await new Promise((closed) => probe.close(closed));
  }
}

async function untilReady(server: Program, ended: Promise<string>): Promise<void> {
  const deadline = Date.now() + START_SECONDS * 1000;
  while (!/^Ready\.$/m.test(server.output())) {
    const log = await Promise.race([ended, sleep(100)]);
    if (log !== undefined) throw new Error(`LocalStack ended as it started:\n${log}`);
    if (Date.now() > deadline) throw new Error(`LocalStack did not start in ${START_SECONDS} s:\n${server.output()}`);
  }
}
