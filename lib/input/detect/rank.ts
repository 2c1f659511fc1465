import { InputError } from "../../errors.ts";
import { listedBriefly } from "../../util/words.ts";
import { columnsOfField, type Evidence, type Field, shown } from "./sample.ts";

/** One way to read a place or a time, from one column or two. */
export interface Candidate {
  fields: Field[];
}

/** The candidates with the highest rank. A rank's first number counts most. */
export function highest<T>(candidates: T[], rankOf: (candidate: T) => (number | boolean)[]): T[] {
  let best: T[] = [];
  let bestRank: number[] = [];
  for (const candidate of candidates) {
    const rank = rankOf(candidate).map(Number);
    const lead = best.length === 0 ? 1 : (rank.map((each, at) => each - bestRank[at]).find((gap) => gap !== 0) ?? 0);
    if (lead > 0) [best, bestRank] = [[candidate], rank];
    else if (lead === 0) best.push(candidate);
  }
  return best;
}

interface Contest<T> {
  /** Such as "time". */
  role: string;
  agree(a: T, b: T): boolean;
  /** The flags that would choose a candidate. */
  flags(candidate: T): string;
}

/**
 * One of several candidates of equal rank. It is no real tie if the others hold the same values, or if their names
 * only add to its name, as `user_created_at` does to `created_at`.
 */
export function breakTie<T extends Candidate>(evidence: Evidence, tied: T[], { role, agree, flags }: Contest<T>): T {
  const wordsOf = ({ fields }: T) => fields[0].words;
  const [first] = highest(tied, (each) => [-wordsOf(each).length]);
  const addsTo = (other: T) =>
    wordsOf(other).length > wordsOf(first).length && wordsOf(first).every((word) => wordsOf(other).includes(word));
  const rivals = tied.filter((other) => other !== first && !addsTo(other) && !agree(first, other));
  if (rivals.length === 0) return first;
  const all = tied.filter((each) => each === first || rivals.includes(each));
  throw new InputError(
    `${evidence.name} has more than one ${role}: ${listedBriefly(all.map(describe), 5)}.`,
    `Choose one, as in ${flags(all[0])}.`,
  );
}

export function describe({ fields }: Candidate): string {
  return fields
    .map((field) =>
      columnsOfField(field)
        .map(({ name }) => shown(name))
        .join("/"),
    )
    .join(" with ");
}

/** How a flag names a column. */
export function asTyped(evidence: Evidence, field: Field): string {
  return shown(flagValue(evidence, field));
}

/** The flag that names a time, or its pieces. */
export function timeFlag(evidence: Evidence, parts: Field[]): string {
  const fields = parts.flatMap(columnsOfField);
  const numbers = fields.map(({ index }) => index + 1).join();
  const names = fields.map((field) => flagValue(evidence, field));
  if (fields.length > 1 && (names.some((name) => name.includes(",")) || names.join().length > 80))
    return `--time ${numbers}`;
  return `--time ${names.every((name) => shown(name) === name) ? names.join() : shown(names.join())}`;
}

/** A column's name, or its number where a shell or another column would get in the way. */
function flagValue({ hasHeader, fields }: Evidence, field: Field): string {
  const isUnique = hasHeader && fields.every((other) => other === field || other.name !== field.name);
  return isUnique && /^(?!-)[^$`!\\\n\r\t]{1,80}$/.test(field.name) ? field.name : String(field.index + 1);
}
