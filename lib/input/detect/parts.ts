/** Which of a file's sheets or layers holds the events. */
import { InputError } from "../../errors.ts";
import type { Store } from "../../store/store.ts";
import { mapConcurrently } from "../../util/concurrency.ts";
import { listedBriefly, quoted } from "../../util/words.ts";
import { namedParts, type Tables } from "../contents.ts";
import type { Format } from "../formats/format.ts";
import type { Wanted } from "./columns.ts";
import { type Detected, detectTable } from "./detected.ts";
import { shown } from "./sample.ts";

const PARTS_SHOWN = 20;

type Noun = NonNullable<Format["parts"]>["noun"];

export async function detectParts(
  store: Store,
  found: Tables,
  { wanted, noun, parts }: { wanted: Wanted; noun: Noun; parts: string[] },
): Promise<Detected[]> {
  const { name } = found.source;
  const detect = (some: string[]): Promise<(Detected & { part: string })[]> =>
    mapConcurrently(some, 1, async (part) => ({
      ...(await detectTable(store, { ...found, source: { ...found.source, part } }, wanted)),
      part,
    }));
  const given = wanted.settings[noun];
  const named = namedParts(parts, given);
  // A list of layers may name one of the zones file too.
  const lacking =
    named.length === 0 || (noun === "sheet" && named.length < (given?.split(",").length ?? 0) && named[0] !== given);
  if (given !== undefined && lacking && (parts.length > 1 || noun === "sheet")) {
    throw new InputError(`${name} has no ${noun} ${quoted(given)} for --${noun}.`, `Its ${noun}s are ${list(parts)}.`);
  }
  const chosen = withoutZones(await detect(named), wanted);
  if (chosen.length > 0) return chosen;

  const filled = (await detect(parts)).filter(({ table, refusal }) => table ?? refusal);
  if (filled.length <= 1) return [filled[0] ?? { name }];
  const [taken, ...rivals] = likeliestEvents(filled);
  if (rivals.length > 0) {
    throw severalError(
      name,
      noun,
      [taken, ...rivals].map(({ part }) => part),
    );
  }
  if (!taken) {
    const [{ part, refusal }] = mostTellingFirst(filled);
    const others = filled.map((each) => each.part).filter((each) => each !== part);
    const { problem, remedy } = refusal as InputError;
    return [
      {
        ...filled[0],
        refusal: new InputError(
          `${problem} That is its ${noun} ${quoted(part)}, and ${list(others)} cannot be read as events either.`,
          remedy,
        ),
      },
    ];
  }
  const others = filled.filter((each) => each !== taken).map(({ part }) => part);
  const warning = `Read the ${noun} ${quoted(taken.part)} of ${name}, and passed over ${list(others)}. --${noun} names another.`;
  return [{ ...taken, warnings: [warning] }];
}

/** `--layer` serves the zones too, which may lie in the same file. */
export function withoutZones<T extends Detected>(named: T[], { settings: { zones, mask } }: Wanted): T[] {
  return (zones ?? mask) === undefined ? named : named.filter(({ looks }) => !looks?.hasShapes || looks.hasPlace);
}

function list(parts: string[]): string {
  return listedBriefly(
    parts.map((part) => quoted(part)),
    PARTS_SHOWN,
  );
}

export function severalError(name: string, noun: Noun, parts: string[]): InputError {
  return new InputError(
    `${name} has more than one ${noun} of events: ${list(parts)}.`,
    `Choose one, as in --${noun} ${shown(parts[0])}, or several, with commas between them.`,
  );
}

/** Those that can be read, or look as if a flag would do it. One with no time is a list of places, beside one with times. */
export function likeliestEvents<T extends Detected>(all: T[]): T[] {
  const possible = all.filter(({ table, looks }) => (table ? !looks?.hasShapes : looks?.hasPlace && looks.hasTime));
  const timed = possible.filter(({ table, looks }) => table?.columns.time ?? looks?.hasTime);
  return timed.length > 0 ? timed : possible.length > 0 ? possible : all.filter(({ table }) => table);
}

/** Where none can be read, the reason that helps is that of a table with places. */
export function mostTellingFirst<T extends Detected>(all: T[]): T[] {
  const rank = ({ looks }: T): number =>
    !looks ? 4 : looks.hasPlace ? 3 : looks.hasShapes ? 2 : Number(looks.hasTime);
  return all.toSorted((a, b) => rank(b) - rank(a));
}
