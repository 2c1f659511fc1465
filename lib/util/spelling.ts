const LONGEST = 60;
const MOST = 3;

/** The few of `known` that `typed` may have been meant for, the nearest first. */
export function nearestTo(typed: string, known: readonly string[]): string[] {
  const plain = (text: string): string =>
    text
      .slice(0, LONGEST)
      .toLowerCase()
      .replace(/[\s_.-]+/g, "");
  const wanted = plain(typed);
  function remoteness(candidate: string): number {
    const [shorter, longer] = [wanted, plain(candidate)].sort((a, b) => a.length - b.length);
    const edits = editDistance(shorter, longer) / longer.length;
    return shorter.length > 2 && longer.includes(shorter) ? edits / 2 : edits;
  }
  return known
    .map((candidate) => ({ candidate, far: remoteness(candidate) }))
    .filter(({ far }) => far <= 0.5)
    .sort((a, b) => a.far - b.far)
    .slice(0, MOST)
    .map(({ candidate }) => candidate);
}

/** Levenshtein's. */
function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++)
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + Number(a[i] !== b[j])));
    above = row;
  }
  return above[b.length];
}
