/** What precedes each page, and says what it holds. */
import type { Encoding } from "hyparquet";
import { Encodings } from "hyparquet/src/constants.js";
import { type Struct, skim } from "./thrift.ts";

export interface PageHeader {
  /** An index page holds nothing of use. */
  kind: "data" | "dictionary" | "index";
  /** The bytes of the header itself, of the page as it is stored, and of the page once it is decompressed. */
  headerBytes: number;
  storedBytes: number;
  fullBytes: number;
  checksum?: number;
  /** How many values it has, nulls included. */
  count: number;
  encoding: Encoding;
  /** Only in version 2, whose levels come first and are not compressed. */
  second?: { repetitionBytes: number; definitionBytes: number; nulls: number; isCompressed: boolean };
  /** As skimmed from the header's bytes. */
  statistics?: Struct;
}

/** Field ids in parquet.thrift. */
const IDS = { type: 1, fullBytes: 2, storedBytes: 3, checksum: 4 };
const SECOND_IDS = { nulls: 2, definitionBytes: 5, repetitionBytes: 6, isCompressed: 7 };
const COUNT_ID = 1;

/** By a page's type: the id of the structure that describes it, and the ids in that. */
const TYPES = [
  { kind: "data", id: 5, encoding: 2, statistics: 5 },
  { kind: "index", id: 6, encoding: 0, statistics: 0 },
  { kind: "dictionary", id: 7, encoding: 2, statistics: 0 },
  { kind: "data", id: 8, encoding: 4, statistics: 8 },
] as const;
const SECOND_VERSION = 3;

/** Undefined unless the bytes begin with a whole and sound header. */
export function parseHeader(bytes: Uint8Array): PageHeader | undefined {
  try {
    const { fields, end } = skim(bytes);
    const own = fields as number[];
    const { kind, id, encoding, statistics } = TYPES[own[IDS.type]];
    const details = (fields[id] ?? []) as number[];
    const second =
      own[IDS.type] === SECOND_VERSION
        ? {
            repetitionBytes: countOf(details[SECOND_IDS.repetitionBytes]),
            definitionBytes: countOf(details[SECOND_IDS.definitionBytes]),
            nulls: countOf(details[SECOND_IDS.nulls]),
            isCompressed: details[SECOND_IDS.isCompressed] !== 0,
          }
        : undefined;
    return {
      kind,
      headerBytes: end,
      storedBytes: countOf(own[IDS.storedBytes]),
      fullBytes: countOf(own[IDS.fullBytes]),
      checksum: own[IDS.checksum],
      count: kind === "index" ? 0 : countOf(details[COUNT_ID]),
      encoding: kind === "index" ? "PLAIN" : Encodings[countOf(details[encoding])],
      second,
      statistics: (details as Struct)[statistics] as Struct | undefined,
    };
  } catch {
    return undefined;
  }
}

function countOf(value: unknown): number {
  if (typeof value === "number" && value >= 0 && value < 2 ** 31) return value;
  throw new RangeError();
}

export function levelBytesOf({ second }: PageHeader): number {
  return second ? second.repetitionBytes + second.definitionBytes : 0;
}
