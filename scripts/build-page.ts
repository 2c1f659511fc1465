/** Builds the two assets of `report.html`: the page without its data, and the world's coasts and borders. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import type { FeatureCollection, MultiPolygon, Position } from "geojson";
import { feature, mesh } from "topojson-client";
import type { GeometryCollection, Topology } from "topojson-specification";
import { TILE_HOSTS } from "../lib/output/page/tile-hosts.ts";
import type { Land } from "../lib/output/report/data.ts";
import { PAGE_ASSET } from "../lib/output/report/html.ts";
import { LAND_ASSET } from "../lib/output/report/land.ts";
import { escapeHtml } from "../lib/output/report/text.ts";

const { resolve } = createRequire(import.meta.url);

/** The packages of which a report carries a part. */
const CREDITED = ["leaflet", "world-atlas"];

export async function buildPage(): Promise<void> {
  fs.writeFileSync(`dist/${PAGE_ASSET}`, await page());
  fs.writeFileSync(`dist/${LAND_ASSET.name}`, gzipSync(JSON.stringify(land())));
}

async function page(): Promise<string> {
  const [script, style] = await Promise.all(["main.ts", "style.css"].map(bundle));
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

async function bundle(entry: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [`lib/output/page/${entry}`],
    bundle: true,
    minify: true,
    write: false,
    // The first versions with DecompressionStream.
    target: ["chrome110", "firefox115", "safari16.4"],
    loader: { ".png": "dataurl" },
    logLevel: "warning",
  });
  return outputFiles[0].text;
}

function land(): Land {
  type World = Topology<Record<"land" | "countries", GeometryCollection>>;
  const world: World = JSON.parse(fs.readFileSync(resolve("world-atlas/countries-10m.json"), "utf8"));
  const { features } = feature(world, world.objects.land) as FeatureCollection<MultiPolygon>;
  const rings = features.flatMap(({ geometry }) => geometry.coordinates.flat());
  const borders = mesh(world, world.objects.countries, (a, b) => a !== b).coordinates;
  return { coasts: rings.map(unwrapped).map(closedAtPole).map(movesOf), borders: borders.map(unwrapped).map(movesOf) };
}

/** The atlas is drawn on a sphere. On a flat map a path must run on past 180°, and not leap to the other edge. */
function unwrapped(path: Position[]): Position[] {
  let last = path[0][0];
  return path.map(([x, y]) => {
    last = x - 360 * Math.round((x - last) / 360);
    return [last, y];
  });
}

/** Antarctica's coast goes round the world and so ends 360° from where it began. */
function closedAtPole(ring: Position[]): Position[] {
  const [first, last] = [ring[0][0], ring[ring.length - 1][0]];
  return Math.abs(last - first) < 180 ? ring : [...ring, [last, -90], [first, -90]];
}

function movesOf(path: Position[]): number[] {
  const whole = path.flat().map((degrees) => Math.round(degrees * LAND_ASSET.perDegree));
  return whole.map((value, at) => value - (whole[at - 2] ?? 0));
}
