import fs from "node:fs";
import zlib from "node:zlib";
import { describe, expect, test } from "vitest";
import type { Container } from "../../../lib/input/codecs/container.ts";
import { fill, openText, type TextSource } from "../../../lib/input/codecs/open.ts";
import { fileStore } from "../../../lib/store/files.ts";
import type { Store, StoredObject } from "../../../lib/store/store.ts";
import { indexes } from "../../../lib/util/numbers.ts";
import { scratchFolder } from "../../support/run.ts";

const { write } = scratchFolder();
let files = 0;

const SHORT = Buffer.from("lon,lat,name\n8.54,47.37,Zürich 🚕\n");
/** Several chunks long, even when compressed. */
const LONG = Buffer.from(
  indexes(250_000)
    .map((row) => `${Math.sin(row)},🚕\n`)
    .join(""),
);
const LONG_GZIP = zlib.gzipSync(LONG, { level: 1 });
const GZIP = { kind: "gzip" } as const;

async function sourceOf(bytes: Uint8Array, container: Container, encoding = "utf-8") {
  const object = (await fileStore.stat(write(`${files++}`, bytes))) as StoredObject;
  return { name: "trips", object, layout: { container, encoding } } as TextSource;
}

async function textOf(source: TextSource, { start = 0, store = fileStore } = {}) {
  let told = 0;
  const progress = (bytes: number) => {
    told += bytes;
  };
  const stream = openText(store, source, { start, progress });
  const buffer = Buffer.alloc(LONG.length + 1000);
  try {
    return { text: buffer.subarray(0, await fill(stream, buffer)), told };
  } finally {
    await stream.close();
  }
}

async function expectText(source: TextSource, expected: Buffer, start = 0) {
  expect((await textOf(source, { start })).text.compare(expected.subarray(start))).toBe(0);
}

const refusal = (words: string) => ({ name: "InputError", problem: expect.stringContaining(words) });

describe("gzip", () => {
  const member = zlib.gzipSync(SHORT);
  const twice = Buffer.concat([SHORT, SHORT]);

  test.each([
    ["one member", [member], SHORT],
    ["several members, one empty", [member, zlib.gzipSync(""), member], twice],
    ["zeros after the last member", [member, Buffer.alloc(200_000)], SHORT],
    ["zeros between members", [member, Buffer.alloc(512), member], twice],
    ["a long member and a short one", [LONG_GZIP, member], Buffer.concat([LONG, SHORT])],
  ])("%s", async (_, parts, expected) => {
    await expectText(await sourceOf(Buffer.concat(parts), GZIP), expected);
  });

  test.each([-2, -1, 0, 1])("a member that ends %i bytes from the edge of a chunk", async (offset) => {
    const emptyName = Buffer.from(member);
    emptyName[3] |= 8;
    const name = Buffer.alloc(2 ** 20 + offset - member.length, "n").fill(0, 2 ** 20 + offset - member.length - 1);
    const padded = Buffer.concat([emptyName.subarray(0, 10), name, member.subarray(10)]);
    await expectText(await sourceOf(Buffer.concat([padded, member]), GZIP), twice);
  });

  test("reading may begin at any offset of the text, and progress counts the file's bytes", async () => {
    const source = await sourceOf(LONG_GZIP, GZIP);
    await expectText(source, LONG, 3_000_001);
    expect((await textOf(source)).told).toBe(LONG_GZIP.length);
  });

  test.each([
    ["cut short", "in its header", member.subarray(0, 5)],
    ["cut short", "midway", LONG_GZIP.subarray(0, 1_500_000)],
    ["cut short", "in its checksum", member.subarray(0, -5)],
    ["cut short", "in its second member", Buffer.concat([member, member.subarray(0, 20)])],
    ["damaged", "by a changed byte", Buffer.from(LONG_GZIP).fill(7, 2_000_000, 2_000_001)],
    ["damaged", "by other bytes at its end", Buffer.concat([member, Buffer.from("<html>")])],
  ])("is named as %s %s", async (words, _, bytes) => {
    await expect(textOf(await sourceOf(bytes, GZIP))).rejects.toMatchObject(refusal(words));
  });

  test("a failure of the store is not taken for the file's fault", async () => {
    const failure = new Error("The connection broke.");
    const store: Store = {
      ...fileStore,
      open(object, start) {
        const stream = fileStore.open(object, start);
        let reads = 0;
        return { read: (into) => (++reads > 1 ? Promise.reject(failure) : stream.read(into)), close: stream.close };
      },
    };
    await expect(textOf(await sourceOf(LONG_GZIP, GZIP), { store })).rejects.toBe(failure);
  });

  test("little is inflated ahead of the reader, and closing early leaves no file open", async () => {
    const zeros = zlib.gzipSync(Buffer.alloc(2 ** 24));
    const source = await sourceOf(Buffer.concat(Array(640).fill(zeros)), GZIP);
    const openFiles = () => fs.readdirSync("/dev/fd").length;
    const before = openFiles();
    let told = 0;
    const progress = (bytes: number) => {
      told += bytes;
    };
    const stream = openText(fileStore, source, { start: 0, progress });
    await fill(stream, Buffer.alloc(2 ** 24));
    await stream.close();
    expect(told).toBeLessThan(source.object.size / 3);
    expect(openFiles()).toBe(before);
  });
});

describe.each([true, false])("a zip member, deflated: %s", (deflated) => {
  /** Its data, between other bytes. */
  function memberOf(content: Buffer, change: object = {}) {
    const data = deflated ? zlib.deflateRawSync(content, { level: 1 }) : content;
    const span = { start: 50, end: 50 + data.length };
    const container = { kind: "zip", ...span, deflated, size: content.length, crc32: zlib.crc32(content) } as const;
    return sourceOf(Buffer.concat([Buffer.alloc(50, "a"), data, Buffer.alloc(50, "z")]), { ...container, ...change });
  }

  test.each([Buffer.alloc(0), SHORT, LONG].map((content) => ({ content, length: content.length })))(
    "of $length bytes",
    async ({ content }) => expectText(await memberOf(content), content),
  );

  test.each([{ crc32: 1 }, { size: 1 }, { end: 60 }])("is damaged if the directory says %o", async (change) => {
    await expect(textOf(await memberOf(SHORT, change))).rejects.toMatchObject(refusal("is damaged"));
  });
});

describe.each(["utf-16le", "utf-16be"])("%s", (encoding) => {
  function encode(text: Buffer) {
    const bytes = Buffer.from(`\ufeff${text}`, "utf16le");
    return encoding === "utf-16be" ? bytes.swap16() : bytes;
  }

  test("becomes UTF-8 without its mark, whichever half of a pair ends a chunk", async () => {
    for (const prefix of ["", "x"]) {
      const text = Buffer.from(prefix + "🚕".repeat(300_000));
      await expectText(await sourceOf(encode(text), { kind: "plain" }, encoding), text);
    }
  });

  test("inside gzip", async () => expectText(await sourceOf(zlib.gzipSync(encode(SHORT)), GZIP, encoding), SHORT, 4));
});
