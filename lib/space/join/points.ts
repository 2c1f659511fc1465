/** Points as runs of three numbers: x, y, and the number of rows that lie there. */
export type Points = Float64Array;

export const POINT_LENGTH = 3;

export function countPoints(points: Points): number {
  return points.length / POINT_LENGTH;
}

const hashed = new Float64Array(2);
const words = new Int32Array(hashed.buffer);

function hash(x: number, y: number): number {
  hashed[0] = x;
  hashed[1] = y;
  let mixed = 0;
  for (let word = 0; word < 4; word++) {
    mixed = Math.imul(mixed ^ words[word], 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  return mixed;
}

/** Collapses the rows on one coordinate into one point, so that a busy kerb costs no more than a quiet one. */
export class PointSet {
  size = 0;
  #points: Points;
  /** An open-addressed table, at most half full, of each point's end in `#points`. */
  #slots: Int32Array;

  constructor(likelySize: number) {
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(likelySize, 1)));
    this.#points = new Float64Array(capacity * POINT_LENGTH);
    this.#slots = new Int32Array(capacity * 2);
  }

  add(x: number, y: number, rows: number): void {
    if (this.size * 2 === this.#slots.length) this.#grow();
    const points = this.#points;
    const slots = this.#slots;
    // Adding 0 turns −0 into 0, which is the same place in other bits.
    let slot = hash(x + 0, y + 0) & (slots.length - 1);
    for (let end = slots[slot]; end > 0; end = slots[slot]) {
      if (points[end - 3] === x && points[end - 2] === y) {
        points[end - 1] += rows;
        return;
      }
      slot = (slot + 1) & (slots.length - 1);
    }
    const at = this.size++ * POINT_LENGTH;
    points[at] = x + 0;
    points[at + 1] = y + 0;
    points[at + 2] = rows;
    slots[slot] = at + POINT_LENGTH;
  }

  /** Empties the set. The points come in the order of their first rows, and the next `add` overwrites them. */
  take(): Points {
    const points = this.#points.subarray(0, this.size * POINT_LENGTH);
    this.size = 0;
    this.#slots.fill(0);
    return points;
  }

  #grow(): void {
    const points = this.take();
    this.#points = new Float64Array(points.length * 2);
    this.#slots = new Int32Array(this.#slots.length * 2);
    for (let at = 0; at < points.length; at += POINT_LENGTH) this.add(points[at], points[at + 1], points[at + 2]);
  }
}
