import type { Phrase, Totals } from "../../command.ts";
import { counted, grouped } from "../../util/words.ts";

/** "12 of 5,000 points lie". */
export function pointsThatLie({ count = 0, rowsUsed }: Totals): Phrase[] {
  return [{ strong: grouped(count) }, ` of ${counted(rowsUsed, "point")} ${count === 1 ? "lies" : "lie"}`];
}

export function zoneMatches({ count = 0 }: Totals): Phrase[] {
  return [{ strong: counted(count, "match", "matches") }, " between a point and a zone that holds it."];
}
