import { once } from "node:events";
import type { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { ThreadPool } from "../../lib/run/pool.ts";

/** A thread that is alive answers that there is no such job. */
const TASK = { job: "/no/such/job", round: 0, index: 0, start: 0, end: 1 };

async function poolOfOne() {
  const pool = new ThreadPool();
  onTestFinished(() => pool.close());
  pool.warm(1);
  const [thread] = (await once(process, "worker")) as [Worker];
  return { pool, thread };
}

test("a thread that died while idle is handed no task", async () => {
  const { pool, thread } = await poolOfOne();
  await thread.terminate();
  await expect(pool.run(TASK, () => {})).rejects.toThrow("/no/such/job");
});

test("one that dies in a task fails it, and is not handed the next", async () => {
  const { pool, thread } = await poolOfOne();
  const running = pool.run(TASK, () => {});
  void thread.terminate();
  await expect(running).rejects.toThrow("A thread stopped in the middle of a task.");
  await expect(pool.run(TASK, () => {})).rejects.toThrow("/no/such/job");
});
