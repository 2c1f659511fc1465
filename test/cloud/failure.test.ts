import { expect, test } from "vitest";
import { describeFailure, forWorkflow, fromWorkflow } from "../../lib/cloud/failure.ts";
import { InputError } from "../../lib/errors.ts";

function asCaught({ name, message }: Error) {
  return { Error: name, Cause: JSON.stringify({ errorType: name, errorMessage: message }) };
}

test("a thrown error keeps its name, cause and remedy through the workflow", () => {
  const caught = asCaught(forWorkflow(new InputError('No "time".\nNone.', "Pass --time.")));
  expect(caught.Error).toBe("InputError");
  expect(fromWorkflow(caught, "Plan")).toEqual({
    name: "InputError",
    cause: 'No "time".\nNone.',
    remedy: "Pass --time.",
  });
});

test("a long error still fits the cause of a state", () => {
  const caught = asCaught(forWorkflow(new InputError("\0".repeat(1e5), "\0".repeat(1e5))));
  expect(caught.Cause.length).toBeLessThan(32_768);
});

test.for([
  ["Sandbox.Timedout", '{"errorMessage":"Task timed out after 900.00 seconds"}', "ran out of time", "gzip"],
  ["Runtime.OutOfMemory", '{"errorMessage":"Runtime exited with error: signal: killed"}', "died", "memory"],
  ["Lambda.Unknown", "The cause could not be determined.", "died", "memory"],
  ["Lambda.TooManyRequestsException", "Rate Exceeded.", "was throttled", "concurrency"],
  ["States.ItemReaderFailed", "", "failed (States.ItemReaderFailed)", "log for the-run"],
])("%s gets a cause and a remedy", ([name, Cause, cause, remedy]) => {
  expect(describeFailure("the-run", fromWorkflow({ Error: name, Cause }, "Task 3"))).toMatchObject({
    error: name,
    cause: expect.stringContaining(`Task 3 ${cause}`),
    remedy: expect.stringContaining(remedy),
  });
});
