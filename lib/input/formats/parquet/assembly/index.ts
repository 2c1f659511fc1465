/**
 * Decodes the pages of one Parquet column, in AssemblyScript. `../kernel-reader.ts` drives it. A function that is given
 * a file's bytes returns false if they are damaged, and never writes beyond the room that it was given.
 */

export { joinStreams, sumDeltas } from "./encodings";
export { areWithin, fromFloats, fromInt32s, fromInt64s, fromInt96s } from "./numbers";
export { countPresent, lookUp, place, spread } from "./rows";
export { openRuns, readRuns, repeats, tallyRuns } from "./runs";
export { uncompressSnappy } from "./snappy";
export { endOfStruct } from "./thrift";
export { uncompressZstd } from "./zstd";
