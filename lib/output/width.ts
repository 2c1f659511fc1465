import { eastAsianWidth } from "get-east-asian-width";

const ASCII = /^[ -~]*$/;
const TAKES_NO_ROOM = /[\p{Mn}\p{Me}\p{Cf}\p{Emoji_Modifier}]/u;

/** The columns that printable text takes on a terminal. */
export function widthOf(text: string): number {
  if (ASCII.test(text)) return text.length;
  let width = 0;
  for (const character of text) {
    if (!TAKES_NO_ROOM.test(character)) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

/** Text of at most `width` columns, ending in "…" if some was cut. */
export function clipped(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let kept = "";
  let room = width - 1;
  for (const character of text) {
    room -= widthOf(character);
    if (room < 0) break;
    kept += character;
  }
  return `${kept}…`;
}
