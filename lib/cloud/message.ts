/** What the topic hears of a run. Names and values from a user's files stay on their own lines, and mean nothing there. */
import { printableLine } from "../output/printable.ts";
import { addressOf } from "../store/s3-session.ts";
import { runsCommand } from "./layout.ts";
import type { Notify, RunEnded } from "./protocol.ts";

/** SNS takes a subject of fewer than 100 characters. */
const SUBJECT_LENGTH = 99;

export function isNews({ state, significant }: RunEnded, notify: Notify): boolean {
  if (state !== "succeeded") return state === "failed";
  return notify === "always" || (notify === "significant" && significant);
}

export function subjectOf({ state, significant, analysis = "run", input }: RunEnded): string {
  const outcome = state === "failed" ? "failed" : significant ? "found something" : "found nothing";
  const lead = `gistar ${analysis} ${outcome}: `;
  // Some of SNS's ways of delivery take only ASCII.
  const name = input
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^ -~]/gu, "?");
  const room = SUBJECT_LENGTH - lead.length;
  return lead + (name.length > room ? `...${name.slice(3 - room)}` : name);
}

export function bodyOf(ended: RunEnded, { stack, region }: { stack: string; region: string }): string {
  const { run, input, headline, remedy, results, report, warnings } = ended;
  const { Bucket, Key } = addressOf(report ?? `${results}/error.json`);
  const link = `https://${region}.console.aws.amazon.com/s3/object/${Bucket}?prefix=${encodeURIComponent(Key)}`;
  const facts = [
    `Input: ${input}`,
    `${report ? "Report" : "Error"}: s3://${Bucket}/${Key}`,
    `In the console: ${link}`,
    `On your machine: ${runsCommand(stack, run)}${report ? " --open" : ""}`,
  ];
  const paragraphs = [indented(headline), remedy && indented(remedy), facts.map(printableLine).join("\n")];
  const all = [...paragraphs, ...warnings.map((warning) => indented(`Warning: ${warning}`))].filter(Boolean);
  // A text that was cut short may end in half a character, which SNS would refuse.
  return Buffer.from(`${all.join("\n\n")}\n`).toString();
}

/** No line after the first can pass for one of the message's own. */
function indented(text: string): string {
  return text.trimEnd().split("\n").map(printableLine).join("\n  ");
}
