/** Where a JSON text keeps its records, going by its start. */
import { LIMITS } from "../../../limits.ts";
import { LF } from "../../../util/ascii.ts";
import { nestingError } from "../records/chunks.ts";
import { endOfValue, type RecordsPath } from "./split.ts";

export interface Located {
  path: RecordsPath;
  /** Whether each line is one record. */
  lines: boolean;
}

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|[[\]{}]/g;
/** Arrays that describe the records, or belong to one. */
const ASIDE =
  /^(?:meta|metadata|schema|fields|columns|links|errors?|geometry|coordinates|geometries|properties|arcs|objects)$/;

/** Undefined if it takes more of the text to tell. */
export function locateRecords(name: string, head: Buffer, isWhole: boolean): Located | undefined {
  const text = head.toString("latin1");
  const start = text.search(/[[{]/);
  if (text[start] === "[") return { path: [], lines: false };
  const end = endOfValue(name, head, start);
  const arrays = arraysIn(name, text.slice(start, end < 0 ? undefined : end));
  const features = arrays.find(({ path }) => path.at(-1) === "features");
  if (features) return { path: features.path, lines: false };
  if (end >= 0 && /\S/.test(text.slice(end))) {
    const isOnItsLine = !head.subarray(start, end).includes(LF) && /^[ \t\r]*\n/.test(text.slice(end, end + 100));
    return { path: null, lines: isOnItsLine };
  }
  const [longest] = arrays
    .filter(({ path }) => !path.some((key) => ASIDE.test(key)))
    .sort((a, b) => b.length - a.length);
  if (!isWhole && !(longest?.isOpen && longest.length > text.length / 2)) return undefined;
  return { path: longest?.path ?? null, lines: false };
}

interface Found {
  path: string[];
  length: number;
  /** Whether the text ends within it. */
  isOpen: boolean;
}

/** The arrays of objects or arrays, and any `features`, to which only keys lead. */
function arraysIn(name: string, text: string): Found[] {
  const found: Found[] = [];
  const open: { key: string; isArray: boolean; start: number; found?: Found }[] = [];
  let key = "";
  let arrays = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token[0] === '"') key = token;
    else if (token === "[" || token === "{") {
      const isArray = token === "[";
      if (open.push({ key, isArray, start: index }) > LIMITS.nesting) throw nestingError(name);
      if (!isArray || arrays++ > 0) continue;
      if (key !== '"features"' && !/^\s*[[{]/.test(text.slice(index + 1, index + 200))) continue;
      const path = open.slice(1).map((each) => Buffer.from(each.key.slice(1, -1), "latin1").toString());
      open[open.length - 1].found = found[found.push({ path, length: text.length - index, isOpen: true }) - 1];
    } else {
      const closed = open.pop();
      if (closed?.isArray) arrays--;
      if (closed?.found) Object.assign(closed.found, { length: index - closed.start, isOpen: false });
    }
  }
  return found;
}
