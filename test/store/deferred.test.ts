import { expect, test } from "vitest";
import { deferred } from "../../lib/store/deferred.ts";
import { readBytes, readJson, writeBytes, writeJson } from "../../lib/store/store.ts";
import { MemoryBucket } from "../support/memory-store.ts";

const JOB = "s3://bucket/job";
const A = `${JOB}/a`;

function stores() {
  const beneath = new MemoryBucket().store();
  return { beneath, store: deferred(beneath, JOB) };
}

test("what is held reads back in every way, and reaches the store beneath at a flush", async () => {
  const { beneath, store } = stores();
  await writeBytes(store, A, Uint8Array.of(1, 2, 3, 4));
  expect(await beneath.stat(A)).toBeUndefined();
  const object = await store.stat(A);
  expect([...(await store.read(object, 1, 3))]).toEqual([2, 3]);
  expect([...(await store.tail(A, 1)).bytes]).toEqual([4]);

  await store.flush();
  expect([...(await readBytes(beneath, A))]).toEqual([1, 2, 3, 4]);
  const into = new Uint8Array(2);
  await store.open(object, 2).read(into);
  expect([...into]).toEqual([3, 4]);
  await writeJson(store, A, "later");
  expect([await readJson(store, A), await readJson(beneath, A)]).toEqual(["later", "later"]);
});

test("nothing outside the folder is held, and a listing of the folder misses nothing", async () => {
  const { beneath, store } = stores();
  await writeJson(store, `${JOB}s/a`, 1);
  expect(await readJson(beneath, `${JOB}s/a`)).toBe(1);
  await writeJson(store, A, 2);
  expect((await store.list(JOB)).map(({ location }) => location)).toEqual([A]);
});

test("a large object goes beneath whole, though its writer reuses one buffer", async () => {
  const { beneath, store } = stores();
  await writeJson(store, A, 1);
  const sink = await store.create(`${JOB}/large`);
  const buffer = new Uint8Array(2 ** 20);
  for (let part = 0; part < 20; part++) await sink.write(buffer.fill(part));
  await sink.commit();
  const bytes = await readBytes(beneath, `${JOB}/large`);
  expect(bytes.length).toBe(20 * 2 ** 20);
  expect([0, 1, 15, 16, 17, 19].map((part) => bytes[part * 2 ** 20])).toEqual([0, 1, 15, 16, 17, 19]);
  expect(await readJson(beneath, A)).toBe(1);
});

test("the first to commit stands where that is asked, and what is discarded never appears", async () => {
  const { store } = stores();
  for (const byte of [1, 2]) {
    const sink = await store.create(A, { once: true });
    await sink.write(Uint8Array.of(byte));
    await sink.commit();
  }
  expect([...(await readBytes(store, A))]).toEqual([1]);
  const sink = await store.create(`${JOB}/b`);
  await sink.write(Uint8Array.of(3));
  await sink.discard();
  expect(await store.stat(`${JOB}/b`)).toBeUndefined();
});
