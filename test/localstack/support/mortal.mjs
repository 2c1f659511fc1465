/** Preloaded into the functions by the tests: the process kills itself when the proxy says so. */
import { subscribe } from "node:diagnostics_channel";

subscribe("http.client.response.finish", ({ response }) => {
  if (response.headers["x-die"]) process.kill(process.pid, "SIGKILL");
});
