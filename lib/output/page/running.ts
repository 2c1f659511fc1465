import type { CloudUsage, Stage } from "../../result.ts";
import { sum } from "../../util/numbers.ts";
import { byteSize, counted, grouped } from "../../util/words.ts";
import { dollars, duration, figures } from "../display.ts";
import type { Account } from "../report/data.ts";
import { type Child, type Fact, facts, html, svg } from "./dom.ts";
import { swatchKey } from "./legend.ts";

/** Okabe and Ito's colours, which colour blindness keeps apart. */
const STAGES: Record<Stage, { colour: string; work: string }> = {
  plan: { colour: "#8b96a1", work: "splits the work" },
  map: { colour: "#0072b2", work: "scans the input" },
  reduce: { colour: "#e69f00", work: "merges each share" },
  score: { colour: "#d55e00", work: "works out the answer" },
  publish: { colour: "#009e73", work: "writes the files" },
};

const WIDTH = 1000;

/** "How it ran": the totals, each task on a timeline, and each stage's part. */
export function runningOf(account: Account): HTMLElement {
  const { seconds, bytesRead, bytesShuffled, cloud, settings } = account.summary;
  const totals: Fact[] = [
    [cloud ? "on AWS Lambda" : `on ${counted(settings.workers ?? 1, "thread")}`, duration(seconds.total)],
    ["read", byteSize(bytesRead)],
    ["shuffled", byteSize(bytesShuffled)],
    ["at list prices", cloud && dollars(cloud.cost)],
  ];
  return html(
    "section",
    { class: "card running" },
    html("h2", {}, "How it ran"),
    facts("figures", totals),
    ...timelineOf(account),
    stageTable(account),
    cloud && html("p", { class: "muted" }, cloudLine(cloud)),
  );
}

/** Each task takes the first lane that is free, so the lanes show how many ran at once. */
function timelineOf({ tasks, stages }: Account): Child[] {
  if (tasks.length === 0) return [];
  const end = Math.max(1, ...tasks.map(([, , ended]) => ended));
  const freeFrom: number[] = [];
  const boxes = tasks
    .toSorted((a, b) => a[1] - b[1])
    .map(([stage, started, ended]) => {
      const free = freeFrom.findIndex((time) => time <= started);
      const lane = free < 0 ? freeFrom.length : free;
      freeFrom[lane] = ended;
      const [x, width] = [(WIDTH * started) / end, Math.max(1.5, (WIDTH * (ended - started)) / end - 1.5)];
      const tip = svg("title", {}, `${stage}: ${duration((ended - started) / 1000)}`);
      return svg("rect", { x, width, y: lane + 0.08, height: 0.84, fill: STAGES[stage].colour }, tip);
    });
  const lanes = freeFrom.length;
  const all = sum(stages.map((stage) => stage.tasks));
  const caption = tasks.length < all ? `${grouped(tasks.length)} of the ${grouped(all)} tasks` : "Each bar is a task";
  const frame = { viewBox: `0 0 ${WIDTH} ${lanes}`, preserveAspectRatio: "none", height: Math.min(180, 26 * lanes) };
  const ticks = ["0", caption, duration(end / 1000)].map((text) => html("span", {}, text));
  return [
    svg("svg", { ...frame, class: "timeline", role: "img", "aria-label": "Timeline of the tasks" }, ...boxes),
    html("p", { class: "spread muted" }, ...ticks),
  ];
}

function stageTable({ stages, summary: { seconds } }: Account): HTMLElement {
  const bytes = (count: number): string => (count > 0 ? byteSize(count) : "–");
  const numbers = (tag: "th" | "td", texts: string[]): HTMLElement[] =>
    texts.map((text) => html(tag, { class: "number" }, text));
  const lines = stages.map(({ stage, tasks, bytesRead, bytesWritten }) =>
    html(
      "tr",
      {},
      html("td", {}, swatchKey(STAGES[stage]), ` ${stage} `, html("span", { class: "muted work" }, STAGES[stage].work)),
      ...numbers("td", [grouped(tasks), duration(seconds[stage]), bytes(bytesRead), bytes(bytesWritten)]),
    ),
  );
  const head = html("tr", {}, html("th", {}, "stage"), ...numbers("th", ["tasks", "time", "read", "shuffled"]));
  return html("table", {}, html("thead", {}, head), html("tbody", {}, ...lines));
}

function cloudLine({ run, gbSeconds, requests }: CloudUsage): string {
  return (
    `Run ${run} used ${figures(gbSeconds)} GB-seconds in ${counted(requests.invocations, "invocation")}, ` +
    `${counted(requests.transitions, "state transition")}, ${counted(requests.s3Reads, "S3 read")} and ` +
    `${counted(requests.s3Writes, "S3 write")}.`
  );
}
