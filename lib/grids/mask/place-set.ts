import { bytesOf, viewAs } from "../../util/bytes.ts";
import { type Area, type Axis, FARTHEST, type GridJob, type PlaceGroup } from "../grid.ts";

/** The places of a mask, as runs along y. */
export class PlaceSet {
  readonly count: number = 0;
  readonly area: Area = { x: [FARTHEST, -FARTHEST], y: [FARTHEST, -FARTHEST] };
  /** x, the first y and the last y of each run in turn, in order. */
  readonly #runs: Int32Array;

  constructor(runs: Int32Array) {
    this.#runs = runs;
    const { x: columns, y: rows } = this.area;
    for (const [x, first, last] of this.runs()) {
      this.count += last - first + 1;
      [columns[0], columns[1]] = [Math.min(columns[0], x), x];
      [rows[0], rows[1]] = [Math.min(rows[0], first), Math.max(rows[1], last)];
    }
  }

  static async load(job: GridJob): Promise<PlaceSet> {
    return new PlaceSet(viewAs(Int32Array, new Uint8Array(await job.load(nameIn(job)))));
  }

  save(job: GridJob): Promise<void> {
    return job.save(nameIn(job), bytesOf(this.#runs));
  }

  *runs(): Generator<[x: number, first: number, last: number]> {
    const runs = this.#runs;
    for (let at = 0; at < runs.length; at += 3) yield [runs[at], runs[at + 1], runs[at + 2]];
  }

  readonly has = (x: number, y: number): boolean => {
    const at = this.#firstReaching(x, y);
    return this.#runs[at] === x && this.#runs[at + 1] <= y;
  };

  /** What a column has from one y to another. */
  within(x: number, from: number, to: number): Axis[] {
    const runs = this.#runs;
    const found: Axis[] = [];
    for (let at = this.#firstReaching(x, from); runs[at] === x && runs[at + 1] <= to; at += 3) {
      found.push([Math.max(from, runs[at + 1]), Math.min(to, runs[at + 2])]);
    }
    return found;
  }

  #firstReaching(x: number, y: number): number {
    const runs = this.#runs;
    let low = 0;
    for (let high = runs.length / 3; low < high; ) {
      const middle = (low + high) >> 1;
      if (runs[3 * middle] < x || (runs[3 * middle] === x && runs[3 * middle + 2] < y)) low = middle + 1;
      else high = middle;
    }
    return 3 * low;
  }
}

function nameIn({ settings }: GridJob): string {
  return `mask-${String(settings.cell).replace(":", "-")}`;
}

/** Adds places to the runs of a `PlaceSet` that is being made. They must come in order. */
export function addRun(runs: number[], x: number, first: number, last: number): void {
  const end = runs.length - 1;
  if (runs[end - 2] === x && runs[end] === first - 1) runs[end] = last;
  else runs.push(x, first, last);
}

/** A run of places that have equally many neighbours. */
export interface Segment {
  x: number;
  first: number;
  last: number;
  neighbours: number;
}

export function groupSegments(segments: Iterable<Segment>): PlaceGroup[] {
  const groups = new Map<number, number[]>();
  for (const { x, first, last, neighbours } of segments) {
    const runs = groups.get(neighbours) ?? [];
    addRun(runs, x, first, last);
    groups.set(neighbours, runs);
  }
  return Array.from(groups, ([neighbours, runs]) => {
    const set = new PlaceSet(Int32Array.from(runs));
    return {
      neighbours,
      count: set.count,
      *places() {
        for (const [x, first, last] of set.runs()) for (let y = first; y <= last; y++) yield [x, y];
      },
    };
  });
}
