/**
 * The scan kernel, in AssemblyScript. Each export is one pass over a window of text or over one column of its rows.
 * It takes only what it is sure the general reader would read the same way, and flags any other row as doubtful.
 */

export { readPlainNumbers } from "./decimals";
export { locateFields, unwrapFields } from "./fields";
export { windowFlags } from "./flags";
export { readIsoTimes } from "./iso-times";
export { readOtherNumbers } from "./numbers";
export { splitPoints } from "./points";
export { hideQuotedMarks } from "./quotes";
export { findRows, nextRowStart, skipBlankLines } from "./rows";
export { clearDictionary, dictionaryBytes, readTexts } from "./texts";
export { readClocks, readOtherTimes, setTimeFormat } from "./times";
export { markWindow } from "./window";
