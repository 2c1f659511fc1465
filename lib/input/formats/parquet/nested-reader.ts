/** Lists and maps, as JSON. No analysis reads these, but a query prints a row's every column. */

import { assembleLists, assembleNested } from "hyparquet/src/assemble.js";
import { convert, convertWithDictionary, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { readDataPage, readDataPageV2 } from "hyparquet/src/datapage.js";
import { readPlain } from "hyparquet/src/plain.js";
import type { ColumnDecoder, DataPageHeader, DecodedArray, PageHeader, SchemaTree } from "hyparquet/src/types.js";
import { viewOf } from "../../../util/bytes.ts";
import type { Reading } from "./chunk-bytes.ts";
import { decodeAsStored } from "./deltas.ts";
import { decoding } from "./faults.ts";
import { BATCH_ROWS } from "./kernel-layout.ts";
import type { Reader } from "./leaf-reader.ts";
import { type Page, readPages } from "./pages.ts";
import { type Field, type Leaf, nameOf } from "./schema.ts";

export function nestedReader(reading: Reading, { depth = 1, leaves }: Field): Reader {
  const way = leaves[0].path.slice(1, depth + 1);
  // The structures around it, each with its other members left out.
  const column = way.reduceRight((member, structure): SchemaTree => ({ ...structure, children: [member] }));
  const members = way.slice(1).map(({ element }) => element.name);
  const parts = leaves.map((leaf) => ({ leaf, ...leafRows(reading, leaf) }));
  let batch: DecodedArray = [];
  return {
    ready: async () => Math.min(...(await Promise.all(parts.map(({ ready }) => ready())))),
    take(count) {
      const columns = new Map<string, DecodedArray>(parts.map(({ leaf, take }) => [nameOf(leaf), take(count)]));
      decoding(reading.name, () => {
        assembleNested(columns, column, DEFAULT_PARSERS);
        batch = columns.get(column.element.name) ?? [];
        for (const member of members) batch = Array.from(batch, (structure) => structure?.[member]);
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
  const append = pageAppender(rows, leaf, decoder as ColumnDecoder);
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

function pageAppender(rows: unknown[], leaf: Leaf, decoder: ColumnDecoder): (page: Page) => void {
  let dictionary: DecodedArray | undefined;
  return ({ header, levels, body }) => {
    const { kind, count, encoding, second } = header;
    if (kind === "dictionary") {
      const reader = { view: viewOf(body), offset: 0 };
      dictionary = convert(readPlain(reader, decoder.type, count, decoder.element.type_length), decoder);
      return;
    }
    const first = { num_values: count, encoding } as DataPageHeader;
    const { definitionLevels, repetitionLevels, dataPage } = decodeAsStored(leaf, encoding, (type) =>
      second
        ? readDataPageV2(Buffer.concat([levels, body]), asSecondVersion(header), { ...decoder, type } as ColumnDecoder)
        : readDataPage(body, first, { ...decoder, type } as ColumnDecoder),
    );
    const values = convertWithDictionary(dataPage, dictionary, encoding, decoder);
    const assembled = assembleLists(rows, definitionLevels, repetitionLevels, values, decoder.schemaPath);
    // A leaf that has no levels comes back as it went in.
    if (assembled !== rows) for (const value of assembled) rows.push(value);
  };
}

/** In hyparquet's words. */
function asSecondVersion({ count, encoding, fullBytes, second }: Page["header"]): PageHeader {
  const details = {
    num_values: count,
    num_nulls: second?.nulls,
    encoding,
    definition_levels_byte_length: second?.definitionBytes,
    repetition_levels_byte_length: second?.repetitionBytes,
  };
  return { uncompressed_page_size: fullBytes, data_page_header_v2: details } as PageHeader;
}
