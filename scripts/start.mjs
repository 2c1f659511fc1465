/** `npm start`: the command, once it is built. With no arguments, a first run on invented trips. */
import "./ready.mjs";
import { execFileSync } from "node:child_process";
import path from "node:path";

if (process.argv.length > 2) {
  // npm runs scripts in the package's folder, but paths are meant from where the user stands.
  process.chdir(process.env.INIT_CWD ?? ".");
} else {
  const sample = path.join(".cache", "synthetic_trips.csv");
  execFileSync(process.execPath, ["dist/cli.cjs", "sample", sample], { stdio: "inherit" });
  console.error("These are the hot cells of that synthetic sample. For your own data: npm start -- hotspots FILE\n");
  process.argv.push("hotspots", sample, "--bbox", "nyc");
}
await import(new URL("../dist/cli.cjs", import.meta.url).href);
