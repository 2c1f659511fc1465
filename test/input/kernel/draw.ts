/** Seeded fields and tables: mostly ordinary, often just beside the ordinary. */
import type { ValueFormat } from "../../../lib/input/table.ts";
import type { Random } from "../../../lib/sample/random.ts";
import { textOf } from "../../support/text-scan.ts";

const MONTHS = "January February March April May June July August September October November December".split(" ");
const MISSING = ["", "", "NA", "NULL", "NaN", "\\N", "-nan", "n/a", "nope", "-", "."];
const NOISE = [...'0159 \t,;|.:/-+eETZapm()[]"\\\r\n\0', "é", "\ufeff", "\u00a0", "−", '""', "\r\n"];

export function digits(random: Random, count: number) {
  return Array.from({ length: count }, () => random.below(10)).join("");
}

function drawNumber(random: Random, mark = ".") {
  const whole = random.pick([() => digits(random, random.below(6)), () => String(2 ** random.below(12)), () => "73"])();
  const length = random.below(random.pick([4, 18, 26]));
  const decimals = random.pick([
    digits(random, length),
    digits(random, length),
    "0".repeat(length),
    "9".repeat(length),
  ]);
  const exponent = random.below(6) ? "" : `${random.pick([..."eE"])}${random.pick(["", "+", "-"])}${random.below(30)}`;
  return `${random.pick(["", "", "-", "-", "+"])}${whole}${random.below(8) ? mark : ""}${decimals}${exponent}`;
}

function padded(random: Random, below: number) {
  return String(random.below(below)).padStart(random.below(5) ? 2 : 1, "0");
}

function drawDate(random: Random) {
  const year = random.pick(["2015", "2016", "1900", "2000", "1969", "0001", "0000", "9999", digits(random, 4)]);
  const anyYear = random.below(3) ? year : digits(random, 2);
  const month = random.pick([padded(random, 14), padded(random, 14), "02", "12", "01"]);
  const day = random.pick([padded(random, 33), padded(random, 33), "29", "31", "01"]);
  const name = random.pick(MONTHS).slice(0, random.pick([3, 3, 9, 9, 4, 2]));
  const mark = random.pick([..."--//. "]);
  return random.pick([
    ...Array(4).fill(`${year}-${month}-${day}`),
    [year, month, day].join(mark),
    [month, day, anyYear].join(mark),
    [day, month, anyYear].join(mark),
    [day, name, anyYear].join(mark),
    [year, name.toUpperCase(), day].join(mark),
    `${name} ${day}${random.pick(["", ","])} ${anyYear}`,
    [anyYear, month, day].join(mark),
    [year, month].join(mark),
    year,
    `${year}/${year}`,
    year + month + day,
  ]);
}

function drawClock(random: Random) {
  const clock = [padded(random, random.pick([14, 26])), padded(random, 62), padded(random, 62)];
  if (random.below(2)) return clock.join(":");
  const seconds = random.pick(["", `:${clock[2]}`, `:${clock[2]}.${digits(random, random.below(14))}`]);
  const half = random.pick(["", "", "", " AM", " PM", "pm", " a.m."]);
  const ahead = `${random.pick(["+", "-", " +"])}${padded(random, 20)}${random.pick(["", "00", ":00", ":30", "45", "60"])}`;
  return `${clock[0]}:${clock[1]}${seconds}${half}${random.pick(["", "", "Z", " UTC", " EST", ahead, ahead])}`;
}

function drawTime(random: Random, { epoch }: Partial<ValueFormat>) {
  if (epoch && random.below(4)) {
    const zeros = "0".repeat({ seconds: 0, milliseconds: 3, microseconds: 6, nanoseconds: 9 }[epoch]);
    const whole = random.pick([digits(random, 10 + zeros.length), `${86_400 * random.below(30_000)}${zeros}`]);
    return random.pick([whole, whole, `${whole}.${digits(random, random.below(7))}`, digits(random, random.below(22))]);
  }
  return drawDate(random) + (random.below(6) ? random.pick([" ", " ", "T", ", "]) + drawClock(random) : "");
}

function drawPoint(random: Random) {
  if (random.below(30) === 0) return random.pick(["POINT EMPTY", "POINT Z EMPTY", "()"]);
  const halves = [0, 1].map(() => (random.below(20) ? drawNumber(random) : random.pick(MISSING)));
  const pair = halves.join(random.pick([",", ",", ", ", " ", " ", ";"]));
  return random.pick([`(${pair})`, `(${pair})`, `[${pair}]`, pair, `POINT(${pair})`, `Point (${pair})`]);
}

export function drawValue(random: Random, role: string, format: Partial<ValueFormat>) {
  if (random.below(15) === 0) return random.pick(MISSING);
  if (role === "time") return drawTime(random, format);
  if (role === "clock") return random.below(3) ? drawClock(random) : digits(random, 1 + random.below(6));
  if (role === "point") return drawPoint(random);
  return drawNumber(random, format.decimalComma && random.below(4) ? "," : ".");
}

/** Inserts, replaces or drops one character. */
export function damage(random: Random, text: string) {
  const at = random.below(text.length + 1);
  return text.slice(0, at) + (random.below(4) ? random.pick(NOISE) : "") + text.slice(at + random.below(2));
}

export function drawFormat(random: Random): Partial<ValueFormat> {
  return {
    decimalComma: random.below(3) === 0,
    pointOrder: random.pick(["lonlat", "latlon"]),
    dateOrder: random.pick(["mdy", "dmy", "ymd", undefined]),
    digits: random.below(12) ? undefined : random.pick(["DDMMYYYY", "YYMMDD"]),
    bareYears: random.below(2) === 0,
    intervals: random.below(2) === 0,
    clockForm: random.pick([undefined, undefined, undefined, "ranges", "hours", "hhmmss"]),
    optionalClock: random.below(3) === 0,
    epoch: random.below(3) ? undefined : random.pick(["seconds", "milliseconds", "microseconds", "nanoseconds"]),
    timezone: random.below(6) ? "UTC" : "America/New_York",
  };
}

export function quote(text: string) {
  return `"${text.replaceAll('"', '""')}"`;
}

const ROLE_SETS = [["lon", "lat"], ["lon", "lat", "time", "weight"], ["point", "time", "clock"], ["zone"]];
const SOUND: Record<string, string> = { time: "2015-01-15 19:05:39", clock: "8:30", point: "(-73.5 40.25)" };

/** A table whose values are mostly sound, and whose quotes, separators and line breaks often are not. */
export function drawTable(random: Random, rows: number) {
  const separator = random.pick([",", ";", "\t", "|"] as const);
  const values = drawFormat(random);
  const names = [...random.pick(ROLE_SETS)];
  for (let others = random.below(random.pick([4, 90])); others > 0; others--) {
    names.splice(random.below(names.length + 1), 0, "note");
  }
  const [quoted, faulty] = [random.pick([0, 0.2, 1]), random.pick([0, 0.02, 0.3])];
  const lineBreak = random.pick(["\n", "\r\n", "\r"]);
  const sound = (name: string) => SOUND[name] ?? String(random.below(1000));
  const lookalike = () => lineBreak + names.map(sound).join(separator) + lineBreak;

  function field(name: string) {
    if (random.uniform() < faulty / names.length) return random.pick(['5" pipe', '"open', '"a \\"b\\""', '"a "b" c"']);
    let text = random.below(5) ? sound(name) : drawValue(random, name, values);
    if (name === "note") text = random.pick(["", "x", "é€", text, quoted ? `a${separator}"b"` : ""]);
    if (name === "note" && quoted && random.below(4 * names.length) === 0) text = lookalike();
    if (random.uniform() < quoted || /["\r\n]/.test(text) || text.includes(separator)) text = quote(text);
    return random.below(20) ? text : ` ${text}${random.pick(["", "  "])}`;
  }
  function line() {
    const fields = names.map(field);
    const text = fields.join(separator);
    if (random.uniform() >= faulty) return text;
    return random.pick([
      damage(random, text),
      damage(random, damage(random, text)),
      fields.slice(0, random.below(fields.length)).join(separator),
      text + separator.repeat(1 + random.below(3)) + random.pick(["", "x"]),
      names.map(() => random.pick(["", " ", '""'])).join(separator),
      names.join(separator),
      `\ufeff${text}`,
      "",
    ]);
  }
  const content = Array.from({ length: rows }, line).join(lineBreak) + random.pick(["", lineBreak, "\n\r\n"]);
  return textOf(content, { names, layout: { separator }, values });
}
