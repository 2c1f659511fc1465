/** Lists, maps and whatever holds them, as JSON. No analysis reads these, but a query prints a row's every column. */

import { assembleLists, assembleNested } from "hyparquet/src/assemble.js";
import { convert, convertWithDictionary, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { readDataPage, readDataPageV2 } from "hyparquet/src/datapage.js";
import { readPlain } from "hyparquet/src/plain.js";
import type { ColumnDecoder, DataPageHeader, DecodedArray } from "hyparquet/src/types.js";
import { viewOf } from "../../util/bytes.ts";
import { decoding } from "./faults.ts";
import { BATCH_ROWS, type Reader } from "./leaf-reader.ts";
import { type Page, type Reading, readPages } from "./pages.ts";
import { type Field, type Leaf, nameOf } from "./schema.ts";

export function nestedReader(reading: Reading, { name, leaves }: Field): Reader {
  const parts = leaves.map((leaf) => ({ leaf, ...leafRows(reading, leaf) }));
  let batch: DecodedArray = [];
  return {
    ready: async () => Math.min(...(await Promise.all(parts.map(({ ready }) => ready())))),
    take(count) {
      const columns = new Map<string, DecodedArray>(parts.map(({ leaf, take }) => [nameOf(leaf), take(count)]));
      decoding(reading.name, () => {
        assembleNested(columns, leaves[0].path[1], DEFAULT_PARSERS);
        batch = columns.get(name) ?? [];
      });
    },
    text: (row) => (batch[row] === null || batch[row] === undefined ? "" : JSON.stringify(batch[row], withoutBigInts)),
  };
}

function withoutBigInts(_key: string, value: unknown): unknown {
  if (typeof value !== "bigint") return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

/** One leaf's share of each row. A row may go on in the next page, so the last is held back until that has been seen. */
function leafRows(reading: Reading, leaf: Leaf): { ready(): Promise<number>; take(count: number): unknown[] } {
  const { element, path } = leaf;
  const pages = readPages(reading, leaf);
  const decoder = { type: element.type, element, schemaPath: path, codec: "UNCOMPRESSED", parsers: DEFAULT_PARSERS };
  const rows: unknown[] = [];
  const append = pageAppender(rows, decoder as ColumnDecoder);
  return {
    async ready() {
      while (rows.length <= BATCH_ROWS) {
        const { value: page } = await pages.next();
        if (!page && rows.length > 0) return rows.length;
        decoding(reading.name, () => {
          if (!page) throw new Error(`${nameOf(leaf)} has too few rows`);
          append(page);
        });
      }
      return rows.length - 1;
    },
    take: (count) => rows.splice(0, count),
  };
}

function pageAppender(rows: unknown[], decoder: ColumnDecoder): (page: Page) => void {
  let dictionary: DecodedArray | undefined;
  return ({ header, count, levels, body }) => {
    if (header.type === "DICTIONARY_PAGE") {
      const reader = { view: viewOf(body), offset: 0 };
      dictionary = convert(readPlain(reader, decoder.type, count, decoder.element.type_length), decoder);
      return;
    }
    if (count === 0) return;
    const { encoding } = (header.data_page_header ?? header.data_page_header_v2) as DataPageHeader;
    const { definitionLevels, repetitionLevels, dataPage } = header.data_page_header
      ? readDataPage(body, header.data_page_header, decoder)
      : readDataPageV2(Buffer.concat([levels, body]), header, decoder);
    const values = convertWithDictionary(dataPage, dictionary, encoding, decoder);
    const assembled = assembleLists(rows, definitionLevels, repetitionLevels, values, decoder.schemaPath);
    // A leaf that has no levels comes back as it went in.
    if (assembled !== rows) for (const value of assembled) rows.push(value);
  };
}
