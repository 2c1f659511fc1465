import type { ScanReport } from "../events/batch.ts";
import type { Piece } from "../input/table.ts";
import type { Slot } from "./split.ts";

export interface Redo {
  slot: number;
  piece: Piece;
  /** Its start comes from a range before it that is itself in doubt. */
  tentative: boolean;
}

export interface Seams {
  /** Ranges that began in the wrong place. */
  redo: Redo[];
  /** Once there is none to redo: the slots in which a row starts, whose outputs count. */
  kept: number[];
}

/**
 * A mapper that begins mid-file can only guess whether it is inside quotes. A table's first range is right, and each
 * later one is right if it began where the one before it ended. `scans[i]` is the last scan of `slots[i]`.
 *
 * With `inOneGo`, a table's first wrong range is redone up to the table's end, which settles it for certain.
 */
export function checkSeams(slots: Slot[], scans: (ScanReport | undefined)[], inOneGo: boolean): Seams {
  const seams: Seams = { redo: [], kept: [] };
  for (let first = 0, stop = 1; first < slots.length; first = stop++) {
    const { table } = slots[first].parts[0];
    while (slots[stop]?.parts[0].table === table) stop++;
    seams.kept.push(first);
    let cursor = scans[first]?.ended;
    let tentative = false;
    for (let slot = first + 1; slot < stop; slot++) {
      const { end } = slots[slot].parts[0].piece;
      const scan = scans[slot];
      if (cursor !== undefined && cursor >= end) continue;
      if (cursor === undefined || scan?.began === cursor) {
        seams.kept.push(slot);
      } else {
        const until = inOneGo ? slots[stop - 1].parts[0].piece.end : end;
        seams.redo.push({ slot, piece: { start: cursor, end: until, exact: true }, tentative });
        if (inOneGo) break;
        tentative = true;
      }
      cursor = scan?.began === undefined ? undefined : scan.ended;
    }
  }
  return seams;
}
