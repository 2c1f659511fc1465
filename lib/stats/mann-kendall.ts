/** The Mann–Kendall z of a series, with the corrections for ties and continuity. Positive when it rises. */
export function mannKendall(series: Float64Array): number {
  const n = series.length;
  const { sorted, inversions } = sortCountingInversions(series);
  let tiedPairs = 0;
  let variance = n * (n - 1) * (2 * n + 5);
  for (let first = 0, stop = 1; first < n; first = stop++) {
    while (stop < n && sorted[stop] === sorted[first]) stop++;
    const tied = stop - first;
    tiedPairs += (tied * (tied - 1)) / 2;
    variance -= tied * (tied - 1) * (2 * tied + 5);
  }
  const risesLessFalls = (n * (n - 1)) / 2 - tiedPairs - 2 * inversions;
  return risesLessFalls === 0 ? 0 : (risesLessFalls - Math.sign(risesLessFalls)) / Math.sqrt(variance / 18);
}

/** A merge sort, which finds the pairs that fall in n log n steps and not n². */
function sortCountingInversions(series: Float64Array): { sorted: Float64Array; inversions: number } {
  const n = series.length;
  let from = series.slice();
  let to = new Float64Array(n);
  let inversions = 0;
  for (let width = 1; width < n; width *= 2, [from, to] = [to, from]) {
    for (let start = 0; start < n; start += 2 * width) {
      const middle = Math.min(start + width, n);
      const end = Math.min(middle + width, n);
      for (let left = start, right = middle, out = start; out < end; out++) {
        if (right === end || (left < middle && from[left] <= from[right])) {
          to[out] = from[left++];
        } else {
          to[out] = from[right++];
          inversions += middle - left;
        }
      }
    }
  }
  return { sorted: from, inversions };
}
