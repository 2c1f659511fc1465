/** Serves many small reads of one object, which are known beforehand, from a few large requests. */

/** As `Store.read`, of one object. */
export type Read = (start: number, end: number, into?: Uint8Array) => Promise<Uint8Array>;
export type Span = [start: number, end: number];

export const REQUEST_BYTES = 16 * 2 ** 20;
/** Fetching this much that nobody wants takes about as long as waiting for another request. */
const GAP_BYTES = 4 * 2 ** 20;

interface Stretch {
  start: number;
  end: number;
  /** How many of its bytes have yet to be asked for. */
  wanted: number;
  bytes?: Promise<Uint8Array>;
}

/** Each byte of `spans` should be read once, and roughly in order. Any other read makes a request of its own. */
export function coalesced(read: Read, spans: Span[]): Read {
  const stretches = joined(spans);
  function fetch(stretch: Stretch): Promise<Uint8Array> {
    stretch.bytes ??= read(stretch.start, stretch.end);
    stretch.bytes.catch(() => {}); // It is awaited when its turn comes.
    return stretch.bytes;
  }
  let first = 0;
  return async (start, end) => {
    while (stretches[first]?.wanted <= 0) first++;
    let at = first;
    while (stretches[at]?.end <= start) at++;
    const [stretch, next] = [stretches[at], stretches[at + 1]];
    if (!(stretch?.wanted > 0 && stretch.start <= start && end <= stretch.end)) return read(start, end);
    const bytes = fetch(stretch);
    if (next?.wanted > 0) fetch(next);
    stretch.wanted -= end - start;
    if (stretch.wanted <= 0) stretch.bytes = undefined;
    return (await bytes).subarray(start - stretch.start, end - stretch.start);
  };
}

function joined(spans: Span[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (const [start, end] of spans.toSorted(([a], [b]) => a - b)) {
    const last = stretches.at(-1);
    if (last && start - last.end <= GAP_BYTES && end - last.start <= REQUEST_BYTES) {
      Object.assign(last, { end: Math.max(end, last.end), wanted: last.wanted + end - start });
    } else {
      stretches.push({ start, end, wanted: end - start });
    }
  }
  return stretches;
}
