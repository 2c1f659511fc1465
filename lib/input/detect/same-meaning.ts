/** All the tables of a run mean the same by "the time" and "the place", however they spell their columns. */
import { InputError } from "../../errors.ts";
import { type Columns, type ReadSettings, timeColumns } from "../table.ts";
import type { Wanted } from "./columns.ts";
import { standingOf } from "./compare-times.ts";
import { isNamedLikeTime, isOwn, qualifiersOf, STANDINGS, type Standing, says, stemOf } from "./names.ts";
import { highest } from "./rank.ts";
import { fieldsOf, type Sampled, shown } from "./sample.ts";

export type Role = "time" | "place";

/** What is kept of a column's sample. A run may have thousands of tables. */
interface Heading {
  index: number;
  name: string;
  words: string[];
  standing: Standing;
  isEmpty: boolean;
}

/** A table's columns, and those that it would take if it were alone. */
export interface Outline {
  name: string;
  headings: Heading[];
  /** Undefined for a table that was refused. */
  columns?: Columns;
}

/** Undefined for a table with no header or no rows, which has no meaning to keep. */
export function outlineOf(sampled: Sampled, columns?: Columns, fields = fieldsOf(sampled)): Outline | undefined {
  if (!sampled.hasHeader || sampled.rows.length === 0) return undefined;
  const taken = timeColumns(columns ?? {});
  const pieces = new Set(taken.length > 1 ? taken.filter(({ piece }) => piece).map(({ index }) => index) : []);
  const headings = fields.map(
    ({ index, name, words, standing, values }): Heading => ({
      index,
      name,
      words,
      // The name of a piece says no more than that of a date.
      standing: standing === "other" && pieces.has(index) && stemOf(words) === "" ? "plain" : standing,
      isEmpty: values.length === 0,
    }),
  );
  return { name: sampled.name, headings, columns };
}

function takenBy({ headings, columns = {} }: Outline, role: Role): Heading[] {
  const { lon, lat, point, zone } = columns;
  const taken = role === "time" ? timeColumns(columns) : [lon, lat, point, zone];
  return taken.flatMap((column) => headings.find(({ index }) => index === column?.index) ?? []);
}

/** `pickup_datetime`, `date` and `occurred` all mean the event's own time. */
function meaningOf(fields: Heading[]): Standing {
  const standing = standingOf({ fields });
  return isOwn(standing) ? "event" : standing;
}

function namesake({ headings }: Outline, { words }: Heading): Heading | undefined {
  return headings.find((heading) => heading.words.join() === words.join());
}

/** The roles that are needed and that no flag has settled. */
export function openRoles({ needs, settings }: Wanted): Role[] {
  const isPlaced = [settings.lon, settings.lat, needs.place === "zone" ? settings.zoneColumn : undefined].some(
    (flag) => flag !== undefined,
  );
  return [
    ...(isPlaced ? [] : ["place" as const]),
    ...(needs.time && settings.time === undefined ? ["time" as const] : []),
  ];
}

/** One table for each way of naming the best meaning that any table has values for. */
export function leadersOf(outlines: Outline[], role: Role, { event }: ReadSettings): Outline[] {
  const filled = outlines.filter((outline) => takenBy(outline, role)[0]?.isEmpty === false);
  const best = highest(filled, (outline) => {
    const meaning = meaningOf(takenBy(outline, role));
    return [(meaning === "end") === (event === "dropoff"), STANDINGS.indexOf(meaning)];
  });
  const spelling = (outline: Outline) =>
    takenBy(outline, role)
      .map(({ name }) => name)
      .join();
  return [...new Map(best.toReversed().map((outline) => [spelling(outline), outline])).values()].reverse();
}

/**
 * The flags that hold a table to the column that the leaders take, if it has that column but passed it over for being
 * empty. Its rows are then skipped as missing.
 */
export function flagsToFollow(
  outline: Outline,
  leaders: Outline[],
  role: Role,
  { needs }: Wanted,
): Partial<ReadSettings> | undefined {
  const own = takenBy(outline, role);
  for (const leader of leaders) {
    const led = takenBy(leader, role);
    const meaning = meaningOf(led);
    const differs = own.length === 0 || meaningOf(own) !== meaning;
    // Where the leader has values in both, it has shown which of the two goes first.
    const isPassedOver = own.length > 0 && namesake(leader, own[0])?.isEmpty === false;
    const isAsGood = meaning === "event" && (role === "place" || needs.wholeDays);
    if (!differs && (!isPassedOver || isAsGood)) continue;
    const found = led.flatMap(
      (heading) => namesake(outline, heading) ?? (differs ? (counterpart(outline, heading, role) ?? []) : []),
    );
    const isTaken = found.length === own.length && found.every((heading) => own.includes(heading));
    if (found.length < led.length || isTaken || !found.some(({ isEmpty }) => isEmpty)) continue;
    const numbers = found.map(({ index }) => String(index + 1));
    if (role === "time") return { time: numbers.join() };
    return leader.columns?.zone ? { zoneColumn: numbers[0] } : { lon: numbers[0], lat: numbers.at(-1) };
  }
  return undefined;
}

/** An empty column that means what a leader's does, under another spelling. */
function counterpart({ headings }: Outline, led: Heading, role: Role): Heading | undefined {
  const senses = (["lon", "lat", "x", "y"] as const).filter((sense) => says(led.words, sense));
  return headings.find((heading) => {
    const { words, standing, isEmpty } = heading;
    if (!isEmpty || meaningOf([heading]) !== meaningOf([led])) return false;
    if (standing === "other" && qualifiersOf(words).join() !== qualifiersOf(led.words).join()) return false;
    return role === "time" ? isNamedLikeTime(words) : senses.length > 0 && senses.every((sense) => says(words, sense));
  });
}

/** Stops a run that would mix the two ends of a trip, and warns of one that mixes other meanings. */
export function checkMeanings(outlines: Outline[], [leader]: Outline[], role: Role): string[] {
  if (!leader) return [];
  const meaningIn = (outline: Outline) => meaningOf(takenBy(outline, role));
  const odd = outlines.filter(
    (outline) => takenBy(outline, role).length > 0 && meaningIn(outline) !== meaningIn(leader),
  );
  const opposite = odd.find((outline) => [outline, leader].map(meaningIn).includes("end"));
  // A name that is not understood may be another spelling, unless a table has both.
  const isClear = (outline: Outline) =>
    ![outline, leader].map(meaningIn).includes("other") || namesake(leader, takenBy(outline, role)[0]) !== undefined;
  const other = opposite ?? odd.find(isClear);
  if (!other) return [];
  const [first, second] = [leader, other].map(
    (outline) => `${shown(takenBy(outline, role)[0].name)} in ${outline.name}`,
  );
  const problem = `The ${role} is ${first} but ${second}, which ${opposite ? "is another end of the trip" : "may mean something else"}.`;
  const shared = takenBy(other, role).every(({ name }) =>
    outlines.every(({ headings }) => headings.some((heading) => heading.name === name)),
  );
  const remedy = `Run them apart${shared ? `, or pass ${flagsFor(other, role)} to take that in all` : ""}.`;
  if (opposite) throw new InputError(problem, remedy);
  return [`${problem} ${remedy}`];
}

function flagsFor(outline: Outline, role: Role): string {
  const names = takenBy(outline, role).map(({ name }) => name);
  if (role === "time") return `--time ${shown(names.join())}`;
  return outline.columns?.zone
    ? `--zone-column ${shown(names[0])}`
    : `--lon ${shown(names[0])} --lat ${shown(names.at(-1) ?? "")}`;
}
