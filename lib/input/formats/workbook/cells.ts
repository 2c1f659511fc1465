/** A sheet's rows, as it is inflated. */
import type { Store } from "../../../store/store.ts";
import type { Source } from "../../codecs/container.ts";
import type { Opening } from "../../codecs/open.ts";
import { damagedError } from "../records/chunks.ts";
import type { Cell } from "../records/reader.ts";
import { checkWidth } from "../records/sample.ts";
import { type Attributes, type Listener, readXml, type Shortcut, withoutCodes } from "../xml/read.ts";
import { type DateStyle, timeText } from "./dates.ts";
import { type Book, KIND } from "./package.ts";

interface SheetReading {
  book: Book;
  sheet: Source;
  /** The columns whose values are needed, if not all. Any other cell that is filled is given as a mark. */
  wanted?: number[];
  progress?: Opening["progress"];
}

const NOT_READ = "?";
/** A cell as nearly every program writes it: its letters, style and type, and then a value or a text with no entity. */
const USUAL_CELL =
  /<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="(\w+)")?(?:\/>|>(?:<v>([^<&]*)<\/v>|<is><t>([^<&]*)<\/t><\/is>)?<\/c>)/y;

/** The rows that are not empty. */
export async function* sheetRows(store: Store, reading: SheetReading): AsyncGenerator<Cell[][]> {
  const { book, sheet, progress } = reading;
  const listener = new Cells(reading, await book.styles());
  const shared = new Texts();
  const source = await book.texts();
  // Texts are numbered in the order of their first use, so the first rows need only the first few.
  const moreTexts = source && readXml(store, source, { listener: shared, kind: KIND });
  try {
    for await (const _ of readXml(store, sheet, { listener, kind: KIND, progress })) {
      for (const [cells, column, number] of listener.references.splice(0)) {
        while (shared.texts[number] === undefined) {
          if (!moreTexts || (await moreTexts.next()).done)
            throw damagedError(sheet.name, KIND, "lacks some of its texts");
        }
        cells[column] = shared.texts[number];
      }
      yield listener.rows.splice(0);
    }
  } finally {
    await moreTexts?.return(undefined);
  }
}

/** Text that may come in several runs, each with its own font. A phonetic guide is no part of it. */
class Runs {
  text = "";
  #isGuide = false;

  open(name: string): void {
    if (name === "rPh") this.#isGuide = true;
  }

  close(name: string, text: string): void {
    if (name === "t" && !this.#isGuide) this.text += text;
    else if (name === "rPh") this.#isGuide = false;
  }

  take(): string {
    const text = withoutCodes(this.text);
    this.text = "";
    return text;
  }
}

class Texts extends Runs implements Listener {
  readonly texts: string[] = [];

  override close(name: string, text: string): void {
    if (name === "si") this.texts.push(this.take());
    else super.close(name, text);
  }
}

class Cells implements Listener {
  readonly rows: Cell[][] = [];
  /** The cells that are yet to be given a shared text. */
  readonly references: [cells: Cell[], column: number, text: number][] = [];
  readonly #reading: SheetReading;
  readonly #styles: (DateStyle | undefined)[];
  readonly #wanted: Set<number> | undefined;
  readonly #runs = new Runs();
  #cells: Cell[] = [];
  #column = -1;
  #type: string | undefined;
  #style: string | undefined;
  readonly shortcut: Shortcut = { start: "<c ", read: (xml, at) => this.#readUsual(xml, at) };

  constructor(reading: SheetReading, styles: (DateStyle | undefined)[]) {
    this.#reading = reading;
    this.#styles = styles;
    this.#wanted = reading.wanted && new Set(reading.wanted);
  }

  open(name: string, attributes: Attributes): void {
    if (name === "c") {
      const { r: reference, s: style, t: type } = attributes();
      this.#begin(reference, style, type);
    } else this.#runs.open(name);
  }

  close(name: string, text: string): void {
    if (name === "v") this.#put(text);
    else if (name === "is") this.#put(this.#runs.take());
    else if (name === "row") {
      if (this.#cells.length > 0) this.rows.push(this.#cells);
      this.#cells = [];
      this.#column = -1;
    } else this.#runs.close(name, text);
  }

  #begin(reference: string | undefined, style: string | undefined, type: string | undefined): void {
    this.#column = reference ? columnOf(reference) : this.#column + 1;
    this.#style = style;
    this.#type = type;
  }

  #readUsual(xml: string, at: number): number {
    let end = at;
    USUAL_CELL.lastIndex = at;
    for (let found = USUAL_CELL.exec(xml); found; found = USUAL_CELL.exec(xml)) {
      end = USUAL_CELL.lastIndex;
      this.#begin(found[1], found[2], found[3]);
      this.#put(found[4] ?? withoutCodes(found[5] ?? ""));
    }
    return end;
  }

  #put(text: string): void {
    if (text === "") return;
    const column = this.#column;
    const type = this.#type ?? "n";
    checkWidth(this.#reading.sheet.name, column);
    const isWanted = this.#wanted?.has(column) ?? true;
    if (isWanted && type === "s") this.references.push([this.#cells, column, Number(text)]);
    this.#cells[column] = isWanted ? this.#valueOf(text, type, this.#styles[Number(this.#style ?? 0)]) : NOT_READ;
  }

  #valueOf(text: string, type: string, style: DateStyle | undefined): Cell {
    if (type === "b") return String(text !== "0");
    const number = type === "n" ? Number(text) : Number.NaN;
    if (!Number.isFinite(number)) return type === "str" ? withoutCodes(text) : text;
    if (style) return timeText(number, style, this.#reading.book.from1904);
    // An id may have more digits than a double keeps.
    return Math.abs(number) > Number.MAX_SAFE_INTEGER ? text : number;
  }
}

const [A, Z] = Buffer.from("AZ");

/** From 0, for a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= A && reference.charCodeAt(at) <= Z; at++) {
    column = 26 * column + reference.charCodeAt(at) - A + 1;
  }
  return Math.max(0, column - 1);
}
