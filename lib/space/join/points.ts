/** Points as runs of three numbers: x, y, and the number of rows that lie there. */
export type Points = Float64Array;

export const POINT_LENGTH = 3;

export function countPoints(points: Points): number {
  return points.length / POINT_LENGTH;
}

/** Mixes the bits of x and y, which begin at `at` among the 32-bit words of some points. */
function hash(words: Int32Array, at: number): number {
  let mixed = 0;
  for (let word = at; word < at + 4; word++) {
    mixed = Math.imul(mixed ^ words[word], 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  return mixed;
}

/** Collapses the rows on one coordinate into one point, so that a busy kerb costs no more than a quiet one. */
export class PointSet {
  size = 0;
  #points: Points = new Float64Array();
  /** An open-addressed table, at most half full, of each point's end in `#points`. */
  #slots = new Int32Array();

  constructor(likelySize: number) {
    this.#makeRoom(likelySize);
  }

  /** Points are told apart by their bits, so no coordinate may be −0. */
  add(more: Points): void {
    if (this.#points.length < this.size * POINT_LENGTH + more.length) this.#makeRoom(this.size + countPoints(more));
    const points = this.#points;
    const slots = this.#slots;
    const words = new Int32Array(more.buffer, more.byteOffset, 2 * more.length);
    let filled = this.size * POINT_LENGTH;
    for (let at = 0; at < more.length; at += POINT_LENGTH) {
      let slot = hash(words, 2 * at) & (slots.length - 1);
      let end = slots[slot];
      while (end > 0 && (points[end - 3] !== more[at] || points[end - 2] !== more[at + 1])) {
        slot = (slot + 1) & (slots.length - 1);
        end = slots[slot];
      }
      if (end > 0) {
        points[end - 1] += more[at + 2];
      } else {
        points[filled++] = more[at];
        points[filled++] = more[at + 1];
        points[filled++] = more[at + 2];
        slots[slot] = filled;
      }
    }
    this.size = filled / POINT_LENGTH;
  }

  /** Empties the set. The points come in the order of their first rows, and the next `add` overwrites them. */
  take(): Points {
    const points = this.#points.subarray(0, this.size * POINT_LENGTH);
    this.size = 0;
    this.#slots.fill(0);
    return points;
  }

  #makeRoom(size: number): void {
    const held = this.take();
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(size, 1)));
    this.#points = new Float64Array(capacity * POINT_LENGTH);
    this.#slots = new Int32Array(capacity * 2);
    this.add(held);
  }
}
