import { pWords, ratioWords } from "../../findings/phrases.ts";
import { momentWords } from "../../time/words.ts";
import { counted, grouped, roughly } from "../../util/words.ts";
import { type CompareSettings, splitTime } from "./command.ts";
import type { Sides } from "./sides.ts";
import type { Changes, Tested } from "./test.ts";

export interface Comparison {
  settings: CompareSettings;
  sides: Sides;
  places: number;
}

export function isSure({ confidence }: Tested): boolean {
  return Math.abs(confidence) >= 95;
}

/** Null where there was none before. */
export function ratioOf({ before, after }: Tested, sides: Sides): number | null {
  return before === 0 ? null : after / before / (sides.after / sides.before);
}

/** To follow the place's name. */
export function changeWords(change: Tested, { settings, sides }: Comparison): string {
  const { before, after, p, confidence } = change;
  const isSplit = settings.split !== undefined;
  const [since, earlier] = isSplit
    ? [` from ${momentWords(splitTime(settings))} on`, "before"]
    : ["", "in the other input"];
  const ratio = ratioOf(change, sides);
  const expected = roughly((before * sides.after) / sides.before);
  const against =
    ratio === null
      ? `against none ${earlier}`
      : `against ${expected} expected from its ${grouped(before)} ${earlier}${after > 0 ? `: ${ratioWords(ratio)}` : ""}`;
  const sureness = confidence
    ? `${Math.abs(confidence)} % confidence`
    : `not significant${settings.correction === "fdr" ? " among so many tests" : ""}`;
  return `had ${counted(after, "event")}${settings.radius > 0 ? " in and around it" : ""}${since}, ${against} (${pWords(p)}, ${sureness}).`;
}

/** `lead` is the name and the words of the clearest change. */
export function findingOf({ rose, fell }: Changes, lead: string, { sides, places }: Comparison): string {
  const whole = `the whole map, which went from ${grouped(sides.before)} to ${counted(sides.after, "event")}`;
  if (rose + fell === 0) {
    return `Nothing stands out: at 95 % confidence, none of the ${counted(places, "place")} changed more or less than ${whole}. The nearest to doing so, ${lead}`;
  }
  return `Of ${counted(places, "place")}, ${grouped(rose)} rose and ${grouped(fell)} fell against ${whole}. The clearest, ${lead}`;
}
