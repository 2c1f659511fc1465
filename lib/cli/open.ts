import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { pathToFileURL } from "node:url";

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer.exe" };

/** Shows a folder's report in the browser that BROWSER names, or else in the system's. */
export async function openReport(folder: string, warn: (text: string) => void): Promise<void> {
  const address = pathToFileURL(path.join(folder, "report.html")).href;
  const opener = process.env.BROWSER || (OPENERS[process.platform] ?? "xdg-open");
  const child = spawn(opener, [address], { detached: true, stdio: "ignore" });
  try {
    await once(child, "spawn");
    child.unref();
  } catch {
    warn(`${opener} could not be started. Open ${address} in a browser.`);
  }
}
