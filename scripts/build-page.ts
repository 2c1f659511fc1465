/** Builds `report.html` without its data. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { build, type Metafile } from "esbuild";
import { TILE_HOSTS } from "../lib/output/page/tile-hosts.ts";
import { PAGE_ASSET } from "../lib/output/report/html.ts";
import { escapeHtml } from "../lib/output/report/text.ts";

const { resolve } = createRequire(import.meta.url);

/** The packages of which a report carries a part. */
const CREDITED = ["leaflet", "world-atlas"];

export async function buildPage(): Promise<Metafile[]> {
  const [script, style] = await Promise.all(["main.ts", "style.css"].map(bundle));
  fs.writeFileSync(`dist/${PAGE_ASSET}`, page(script.text, style.text));
  return [script.metafile, style.metafile];
}

function page(script: string, style: string): string {
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`,
    "style-src 'unsafe-inline'",
    `img-src data: ${Object.values(TILE_HOSTS).join(" ")}`,
  ];
  const licences = CREDITED.map((name) => `${name}\n\n${fs.readFileSync(resolve(`${name}/LICENSE`), "utf8")}`);
  const parts: Record<string, string> = {
    policy: `<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">`,
    style: `<style>${style}</style>`,
    licences: escapeHtml(licences.join("\n\n")),
    script: `<script>${script}</script>`,
  };
  const frame = fs.readFileSync("lib/output/page/frame.html", "utf8");
  return frame.replace(/<!--(\w+)-->/g, (slot, name: string) => parts[name] ?? slot);
}

async function bundle(entry: string): Promise<{ text: string; metafile: Metafile }> {
  const { outputFiles, metafile } = await build({
    entryPoints: [`lib/output/page/${entry}`],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    // The first versions with DecompressionStream.
    target: ["chrome110", "firefox115", "safari16.4"],
    loader: { ".png": "dataurl" },
    logLevel: "warning",
  });
  return { text: outputFiles[0].text, metafile };
}
