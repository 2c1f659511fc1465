import { InputError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { toNumber } from "../../options/option.ts";
import { counted, grouped, quoted } from "../../util/words.ts";
import { Part } from "./part.ts";
import { makeZone, type Zone, type ZoneFile } from "./zone.ts";

const REMEDY = "Give one rectangle on each line as x1,y1,x2,y2, or give GeoJSON polygons.";
/** Beyond this, the width of the zones' grid could overflow. */
const LARGEST_COORDINATE = 1e150;

const X_NAME = /^(west|east|left|right|(min|max)?(x|lon|lng|long|longitude)(min|max|\d)?)$/;
const Y_NAME = /^(south|north|bottom|top|(min|max)?(y|lat|latitude)(min|max|\d)?)$/;

/** Where a header puts x1, y1, x2 and y2, and the zone's name if it has one. */
interface Header {
  corners: number[];
  name: number;
  separator: string | undefined;
}

/** Reads lines of `x1,y1,x2,y2`. Each is a zone, whose id is its number from 1 and whose name is the line. */
export function readRectangles(text: string, file: string): ZoneFile {
  checkLength(text, file);
  const zones: Zone[] = [];
  const headings = new Set<string>();
  let header: Header | undefined;
  let lineNumber = 0;
  for (const [, untrimmed] of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    lineNumber++;
    const line = untrimmed.trim();
    if (line === "" || isComment(line, header) || headings.has(line)) continue;
    const fields = splitFields(untrimmed, header?.separator);
    if (fields.length === 0) continue;
    if (zones.length === 0 && !fields.some((field) => toCoordinate(field) !== undefined)) {
      headings.add(line);
      header = readHeader(untrimmed) ?? header;
      continue;
    }
    const texts = header ? header.corners.map((column) => fields[column] ?? "") : fields;
    const corners = texts.map(toCoordinate).filter((corner) => corner !== undefined);
    if (texts.length !== 4 || corners.length !== 4) {
      const problem = `${file}, line ${grouped(lineNumber)}: ${quoted(line)} is not a rectangle: ${faultOf(texts)}.`;
      throw new InputError(problem, REMEDY);
    }
    const typed = header || /["|;\t]|,$/.test(line) ? texts.map(withPoint).join(",") : line;
    zones.push(
      makeZone(zones.length + 1, (header && fields[header.name]) || typed, [new Part(Float64Array.from(corners))]),
    );
  }
  if (zones.length === 0) throw new InputError(`${file} holds no rectangle.`, REMEDY);
  return { zones, about: { format: "rectangles", numbered: true, candidates: [], warnings: [] } };
}

function checkLength(text: string, file: string): void {
  const filledLine = /[^\r\n]+/g;
  for (let lines = 1; filledLine.test(text); lines++) {
    if (lines <= LIMITS.rectangles) continue;
    throw new InputError(
      `${file} has more than the ${grouped(LIMITS.rectangles)} lines allowed for rectangles.`,
      "Split it into several files, and run once for each.",
    );
  }
}

/** A `#` may also begin a zone's name, or a spreadsheet's error such as `#REF!`. */
function isComment(line: string, header: Header | undefined): boolean {
  return line.startsWith("#") && header?.name !== 0 && !/^#[A-Z][A-Z/0]+[!?]?[,;|\t]/.test(line);
}

function separatorOf(line: string): string | undefined {
  const bare = line.replace(/"[^"]*"/g, "x").trim();
  return [";", "|", "\t", ","].find((candidate) => bare.includes(candidate));
}

/** A line's fields, without quotes, spaces around them, or empty ones at the end. */
function splitFields(line: string, separator = separatorOf(line)): string[] {
  const quotes = line.includes('"');
  const fields = separator ? (quotes ? splitQuoted(line, separator) : line.split(separator)) : [unquoted(line)];
  const trimmed = fields.map((field) => field.trim());
  while (trimmed.at(-1) === "") trimmed.pop();
  if (trimmed.length !== 1) return trimmed;
  // A spreadsheet quotes the whole rectangle when it sits in one cell.
  if (quotes && !trimmed[0].includes('"')) return splitFields(trimmed[0]);
  const words = trimmed[0].split(/ +/);
  return words.every((word) => toCoordinate(word) !== undefined) ? words : trimmed;
}

function splitQuoted(line: string, separator: string): string[] {
  const field = new RegExp(`(?:^|[${separator}])( *"[^"]*(?:""[^"]*)*" *(?=[${separator}]|$)|[^${separator}]*)`, "g");
  return Array.from(line.matchAll(field), ([, text]) => unquoted(text));
}

function unquoted(field: string): string {
  return /^\s*"(.*)"\s*$/.exec(field)?.[1].replaceAll('""', '"') ?? field;
}

function readHeader(line: string): Header | undefined {
  const names = splitFields(line).map((field) => field.toLowerCase().replace(/[^a-z\d]/g, ""));
  const [xs, ys] = [X_NAME, Y_NAME].map((axis) => names.flatMap((name, column) => (axis.test(name) ? [column] : [])));
  if (xs.length !== 2 || ys.length !== 2) return undefined;
  return { corners: [xs[0], ys[0], xs[1], ys[1]], name: names.indexOf("name"), separator: separatorOf(line) };
}

/** A comma that is left inside a field is a decimal comma. */
function withPoint(field: string): string {
  return field.replace(",", ".");
}

function toCoordinate(field: string): number | undefined {
  const value = toNumber(withPoint(field));
  return value !== undefined && Math.abs(value) <= LARGEST_COORDINATE ? value : undefined;
}

function faultOf(texts: string[]): string {
  const wrong = texts.find((text) => toCoordinate(text) === undefined);
  if (wrong === undefined) return `it has ${counted(texts.length, "number")}, where four are needed`;
  return wrong === "" ? "a number is missing" : `${quoted(wrong, 40)} is not a coordinate`;
}
