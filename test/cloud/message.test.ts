import fc from "fast-check";
import { expect, test } from "vitest";
import { bodyOf, isNews, subjectOf } from "../../lib/cloud/message.ts";

const results = "s3://b/results/a b/run";
const ended = {
  run: "run",
  state: "succeeded",
  analysis: "areas",
  input: "input/a b/",
  headline: "Found.",
  significant: true,
  results,
  report: `${results}/report.html`,
  warnings: [],
};
const stack = { stack: "Own", region: "eu-west-2" };

test("a message has the finding, and three ways to the report", () => {
  expect(subjectOf({ ...ended, input: "input/Málaga/東京/" })).toBe("gistar areas found something: input/Malaga/??/");
  expect(bodyOf({ ...ended, warnings: ["Skipped 2:\n  one"] }, stack).split("\n")).toEqual([
    "Found.",
    "",
    "Input: input/a b/",
    "Report: s3://b/results/a b/run/report.html",
    "In the console: https://eu-west-2.console.aws.amazon.com/s3/object/b?prefix=results%2Fa%20b%2Frun%2Freport.html",
    "On your machine: gistar runs run --stack Own --open",
    "",
    "Warning: Skipped 2:",
    "    one",
    "",
  ]);
});

test("whatever a user's text holds, SNS takes the subject and no line is forged", () => {
  const piece = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.constantFrom("\nReport: x", "\r\nBcc: x", "\u2028", "\u001b", "\ud83d", "é".repeat(200)),
  );
  const text = fc.array(piece).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(text, text, text, (input, headline, warning) => {
      const given = { ...ended, input, headline: `In ${headline}`, warnings: [warning] };
      expect(subjectOf(given)).toMatch(/^gistar [ -~]{1,92}$/);
      const body = bodyOf(given, stack);
      expect(body.match(/^Report: /gm)).toHaveLength(1);
      expect(body.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cs}\p{Zl}]/u);
    }),
    { seed: 15, numRuns: 300 },
  );
});

test.for([
  ["always", [true, true, true, false]],
  ["significant", [true, false, true, false]],
  ["never", [false, false, true, false]],
] as const)("with %s, of a significant, a quiet, a failed and a stopped run the topic hears %j", ([notify, heard]) => {
  const endings = [{}, { significant: false }, { state: "failed", significant: false }, { state: "stopped" }];
  expect(endings.map((change) => isNews({ ...ended, ...change }, notify))).toEqual(heard);
});
