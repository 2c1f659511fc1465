/** SQL's `like`, with no backtracking: the text is gone through once, whatever the pattern. */

/** In place of a code point, for `_`. */
const ANY = -1;

/** Where a stretch of the pattern first ends in a text, looking from one position up to another; or −1. */
type Search = (text: number[], from: number, end: number) => number;

export function likeMatcher(
  pattern: string,
  { ignoreCase, escape: mark }: { ignoreCase: boolean; escape?: string },
): (text: string) => boolean {
  const pointOf = (character: string): number =>
    (ignoreCase ? character.toLowerCase() : character).codePointAt(0) as number;
  // The stretches between the `%`s.
  const stretches: number[][] = [[]];
  let escaped = false;
  for (const character of pattern) {
    const isPlain: boolean = escaped;
    escaped = !isPlain && character === mark;
    if (escaped) continue;
    if (!isPlain && character === "%") stretches.push([]);
    else stretches[stretches.length - 1].push(!isPlain && character === "_" ? ANY : pointOf(character));
  }
  const [first, last] = [stretches[0], stretches[stretches.length - 1]];
  const searches = stretches
    .slice(1, -1)
    .filter(({ length }) => length > 0)
    .map((each) => (each.includes(ANY) ? shiftAnd : knuthMorrisPratt)(each));

  return (written) => {
    const text: number[] = [];
    for (const character of written) text.push(pointOf(character));
    const liesAt = (stretch: number[], start: number): boolean =>
      stretch.every((point, at) => point === ANY || point === text[start + at]);
    const end = text.length - last.length;
    if (stretches.length === 1) return end === 0 && liesAt(first, 0);
    if (end < first.length || !liesAt(first, 0) || !liesAt(last, end)) return false;
    // The earliest match of each stretch leaves the most room for the others.
    let at = first.length;
    for (let next = 0; next < searches.length && at >= 0; next++) at = searches[next](text, at, end);
    return at >= 0;
  };
}

function knuthMorrisPratt(stretch: number[]): Search {
  const borders = new Int32Array(stretch.length + 1);
  function advance(matched: number, point: number): number {
    let length = matched;
    while (length > 0 && stretch[length] !== point) length = borders[length];
    return stretch[length] === point ? length + 1 : 0;
  }
  for (let length = 2; length <= stretch.length; length++)
    borders[length] = advance(borders[length - 1], stretch[length - 1]);
  return (text, from, end) => {
    for (let at = from, matched = 0; at < end; ) {
      matched = advance(matched, text[at++]);
      if (matched === stretch.length) return at;
    }
    return -1;
  };
}

/** Keeps a bit for each start of the stretch that matches so far, 32 to a word. */
function shiftAnd(stretch: number[]): Search {
  const words = Math.ceil(stretch.length / 32);
  const anyMask = new Int32Array(words);
  const masks = new Map<number, Int32Array>();
  for (const [at, point] of stretch.entries()) if (point === ANY) anyMask[at >> 5] |= 1 << at;
  for (const [at, point] of stretch.entries()) {
    const mask = masks.get(point) ?? anyMask.slice();
    mask[at >> 5] |= 1 << at;
    masks.set(point, mask);
  }
  const state = new Int32Array(words);
  return (text, from, end) => {
    if (end - from < stretch.length) return -1;
    state.fill(0);
    for (let at = from; at < end; ) {
      const mask = masks.get(text[at++]) ?? anyMask;
      for (let word = 0, carry = 1; word < words; word++) {
        const before = state[word];
        state[word] = ((before << 1) | carry) & mask[word];
        carry = before >>> 31;
      }
      if (state[words - 1] & (1 << (stretch.length - 1))) return at;
    }
    return -1;
  };
}
