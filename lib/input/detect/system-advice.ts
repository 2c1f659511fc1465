/** What to tell a user whose coordinates are projected in no known system, or in one that does not seem to be theirs. */
import { spaced, type Words } from "../../crs/conventions.ts";
import type { Crs } from "../../crs/crs.ts";
import { areaOf, distanceToArea } from "../../crs/epsg.ts";
import { placeholdersOf } from "../../crs/placeholders.ts";
import { describePlace, middleOf, suggestSystems } from "../../crs/suggest.ts";
import { toDegrees } from "../../crs/to-degrees.ts";
import { InputError } from "../../errors.ts";
import { listed } from "../../util/words.ts";
import type { PlaceCandidate } from "./place-candidates.ts";
import { type Coordinates, flipped, isOnGlobe, type Pair } from "./place-candidates.ts";
import { asTyped, describe } from "./rank.ts";
import { type Evidence, mostly } from "./sample.ts";

/** In degrees: data this far outside a system's area of use is hardly in that system. */
const FAR_OUTSIDE = 3;
/** How many cells of each column are searched for the name of a town, and how much of each. */
const TEXT = { cells: 40, length: 80, columns: 200 };

/** `claim` names a system of degrees that the coordinates were said to be in. */
export function projectedError(evidence: Evidence, coordinates: Coordinates, claim?: string): InputError {
  const { name } = evidence;
  const { known, lacks } = coordinates;
  const such = `such as ${known.find((pair) => !isOnGlobe(pair))?.join(", ")}`;
  const found = `projected coordinates in ${describe(coordinates)} (${such})`;
  const codes = suggestions(evidence, coordinates);
  if (lacks && !claim) {
    return new InputError(
      `${name} lacks ${lacks}, which says what system its projected coordinates (${such}) are in.`,
      `Put that file beside it, or pass --crs with the system's code.${codes}`,
    );
  }
  return new InputError(
    claim
      ? `${name} has ${found}, but ${claim} is in degrees.`
      : `${name} has ${found}, and does not say in what system.`,
    `Pass --crs with the system's code, which the data's publisher should state.${codes}`,
  );
}

/** Some lines to follow a sentence. */
function suggestions(evidence: Evidence, coordinates: PlaceCandidate): string {
  const { known, fields } = coordinates;
  const maySwap = fields.length === 2 && !fields[0].words.some((word) => /^(?:east|rechts|ost|este)/.test(word));
  const points = known.filter((pair) => !isOnGlobe(pair));
  const found = points.length > 0 ? suggestSystems(points, wordsIn(evidence, coordinates), maySwap) : [];
  const lines = found.map(({ system, isSwapped, where, alike }) => {
    const swap = isSwapped ? ` ${swapFlags(evidence, coordinates)}` : "";
    const others = alike.map(({ code }) => `EPSG:${code}`);
    const also = others.length > 0 ? `, as ${others.length > 1 ? "do" : "does"} ${listed(others)}` : "";
    return `\n  --crs EPSG:${system.code}${swap} (${system.name}) puts the data ${where}${also}`;
  });
  return lines.length > 0
    ? ` ${lines.length > 1 ? "These fit" : "This fits"} the names and numbers:${lines.join("")}`
    : "";
}

function swapFlags(evidence: Evidence, { fields: [x, y] }: PlaceCandidate): string {
  return `--lon ${asTyped(evidence, y)} --lat ${asTyped(evidence, x)}`;
}

function wordsIn({ name, fields }: Evidence, coordinates: PlaceCandidate): Words {
  const some = fields.slice(0, TEXT.columns);
  const texts = some.flatMap(({ values }) => values.slice(0, TEXT.cells).filter((value) => /\p{L}{3}/u.test(value)));
  const file = name.split(/[/\\]/).slice(-2).join(" ");
  return {
    own: spaced([file, ...coordinates.fields.map((field) => field.name)].join(" ")),
    columns: spaced(some.map((field) => field.name).join(" ")),
    values: spaced([...new Set(texts)].map((text) => text.slice(0, TEXT.length)).join(" ")),
  };
}

/** Refuses a system in which the coordinates are no places, and warns of one that puts them far from where it is used. */
export function checkPlaces(
  evidence: Evidence,
  coordinates: PlaceCandidate,
  { crs, isGiven }: { crs: Crs; isGiven: boolean },
): void {
  const convert = toDegrees(crs);
  const placeholders = placeholdersOf(crs);
  const points = coordinates.known.filter((pair) => !placeholders.has(...pair));
  if (points.length === 0) return;
  const area = areaOf(crs);
  const isWithin = (pair: Pair): boolean => {
    const place = convert(...pair);
    return area ? distanceToArea(area, ...place) <= FAR_OUTSIDE : !Number.isNaN(place[0]);
  };
  const middle = middleOf(points);
  if (isWithin(middle) || mostly(points, isWithin)) return;
  const place = convert(...middle);
  const system = isGiven ? `--crs ${crs.name}` : `${crs.name}, which it declares,`;
  const remedy =
    area && coordinates.fields.length === 2 && isWithin(flipped(middle))
      ? `If the two are swapped, pass ${swapFlags(evidence, coordinates)}.`
      : isGiven
        ? `Check the system.${suggestions(evidence, coordinates)}`
        : "Check the system, and save the file with the right one.";
  const subject = `The coordinates of ${evidence.name} (such as ${points[0].join(", ")})`;
  if (Number.isNaN(place[0])) throw new InputError(`${subject} are beyond what ${system} covers.`, remedy);
  evidence.warnings.push(`${subject} lie ${describePlace(place)}, far from where ${system} is used. ${remedy}`);
}
