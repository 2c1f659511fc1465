import { execFile, execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/run.ts";
import { s3Server } from "../support/s3-server.ts";

const { folder, write } = scratchFolder();
const [key, cert] = [`${folder}/key.pem`, `${folder}/cert.pem`];
const subject = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"];
execFileSync("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...subject], {
  stdio: "pipe",
});
const tls = { key: fs.readFileSync(key), cert: fs.readFileSync(cert) };
const { objects, seen, env } = await s3Server({ tls, bytesPerSecond: 5e6 / 8 });

/** What `--cloud` does with its inputs. Node takes a further authority only as it starts. */
const STAGE = `
  const { stageRequest } = await import("./lib/cloud/staging.ts");
  const { s3Store } = await import("./lib/store/s3.ts");
  const request = { inputs: [{ location: process.argv[1] }], settings: { analysis: "hotspots" } };
  await stageRequest(request, { store: s3Store(), bucket: "bucket" });
`;

test("70 MB go up over TLS at 5 Mbit/s, and no part is sent twice", async () => {
  const bytes = randomBytes(70e6);
  const args = ["--import", "tsx", "--input-type=module", "-e", STAGE, write("trips.csv", bytes)];
  await promisify(execFile)(process.execPath, args, { env: { ...env, NODE_EXTRA_CA_CERTS: cert } });
  expect([...objects.values()].map((object) => object.equals(bytes))).toEqual([true]);
  expect(seen.filter(({ method }) => method === "PUT")).toHaveLength(9);
});
