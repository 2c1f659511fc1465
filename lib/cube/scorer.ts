import type { SectionWriter } from "../analysis.ts";
import { criticalZ } from "../stats/normal.ts";
import { bytesOf } from "../util/bytes.ts";
import type { Cube } from "./cube.ts";
import { SECTION } from "./highlights.ts";
import type { CubeJob } from "./job.ts";
import { Neighbourhoods } from "./neighbourhoods.ts";
import { Ranking } from "./ranking.ts";
import type { CubeSettings } from "./settings.ts";
import type { Share } from "./share.ts";
import { Stencil } from "./stencil.ts";

export interface ScoreReport {
  /** Cells whose z is undefined. */
  unscored: number;
  /** The largest sum of any neighbourhood. */
  fullest: number;
}

export function rankLimit(settings: Pick<CubeSettings, "top">): number {
  return settings.top === "all" ? Number.POSITIVE_INFINITY : (settings.top ?? 0);
}

/** A ranking's score is z times this. */
export function rankSign(settings: CubeSettings): 1 | -1 {
  return settings.cold ? -1 : 1;
}

/** Is shown each place that has an event near it, and writes sections of its own. */
export interface Observer {
  /** `peak` is the largest |z| of the place where the stencil stands. */
  add(stencil: Stencil, place: { x: number; y: number; peak: number }): void;
  write(output: SectionWriter): Promise<void>;
}

/** A smaller |z| is significant at no level that will be asked about. */
export function leastSignificant({ alpha = 0, inference }: CubeSettings): number {
  // Only a permutation's p can be less than the normal one.
  return inference === "permutation" ? 0 : criticalZ(Math.max(0.1, alpha));
}

/** The places with one number of neighbours. */
interface Shape {
  /** The best score in the ranking's terms of a cell with no event near it. */
  bestEmpty: number;
  /** How many of them this scorer is to count as empty. */
  places: number;
  /** Their visited cells, by the length of their window. */
  visited: Float64Array;
}

/**
 * Most cells of a large cube have no event near them, and are never visited. So all cells are first counted as if they
 * were such, by the shape of their neighbourhood; each visited cell is then taken off that count and added to its own.
 */
export class Scorer {
  readonly #cube: Cube;
  readonly #share: Share;
  readonly #stencil: Stencil;
  readonly #sign: number;
  readonly #ranking: Ranking;
  readonly #observer: Observer | undefined;
  readonly #floor: number;
  readonly #counts = new Neighbourhoods();
  readonly #shapes = new Map<number, Shape>();
  #unscored = 0;

  constructor({ settings }: CubeJob, cube: Cube, share: Share, observer?: Observer) {
    this.#cube = cube;
    this.#share = share;
    this.#stencil = new Stencil(cube, share, settings);
    this.#sign = rankSign(settings);
    this.#ranking = new Ranking(rankLimit(settings));
    this.#observer = observer;
    this.#floor = leastSignificant(settings);
  }

  scoreOccupied(): void {
    this.#share.eachOccupied((x, y) => {
      this.#scorePlace(x, y);
      this.#shapeOf(this.#stencil.neighbours).places++;
    });
  }

  /** One scorer of all counts the whole box as empty. */
  scoreBox(countsBox: boolean): void {
    const wasScored = this.#share.eachNearOccupied((x, y) => this.#scorePlace(x, y));
    for (const { neighbours, count, places } of this.#cube.places.groups()) {
      const shape = this.#shapeOf(neighbours);
      if (countsBox) shape.places += count;
      for (const [x, y] of places()) {
        // The group's later places have the same scores and lose every tie.
        if (!this.#ranking.mayTake(shape.bestEmpty, x, y, 0)) break;
        if (!this.#share.owns(x, y) || wasScored(x, y)) continue;
        this.#stencil.moveTo(x, y);
        this.#rankEveryStep(x, y);
      }
    }
  }

  async write(output: SectionWriter): Promise<ScoreReport> {
    for (const [neighbours, { places, visited }] of this.#shapes) {
      for (const { length, steps } of this.#stencil.windows) {
        this.#count(this.#stencil.emptyZ(neighbours, length), 0, neighbours * length, places * steps - visited[length]);
      }
    }
    await output.write(SECTION.counts, this.#counts.bytes());
    await output.write(SECTION.best, bytesOf(this.#ranking.records()));
    await this.#observer?.write(output);
    return { unscored: this.#unscored, fullest: this.#stencil.fullest };
  }

  #scorePlace(x: number, y: number): void {
    const stencil = this.#stencil;
    stencil.moveTo(x, y);
    const { live, liveCount, neighbours, scores } = stencil;
    const shape = this.#shapeOf(neighbours);
    stencil.scoreLiveSteps(shape.visited);
    const { least, most, anyUndefined } = rangeOf(scores, liveCount);
    const peak = Math.max(0, most, -least);
    // Most places have no cell that is significant, and fewer still one that ranks.
    if (peak >= this.#floor || anyUndefined) {
      for (let index = 0; index < liveCount; index++) {
        if (!(Math.abs(scores[index]) < this.#floor)) this.#count(stencil.z(live[index]), stencil.sum, stencil.size, 1);
      }
    }
    if (this.#ranking.mayTake(shape.bestEmpty, x, y, 0)) {
      this.#rankEveryStep(x, y);
    } else if (this.#ranking.mayTake(this.#sign > 0 ? most : -least, x, y, 0)) {
      for (let index = 0; index < liveCount; index++) this.#rank(x, y, live[index]);
    }
    this.#observer?.add(stencil, { x, y, peak });
  }

  #count(z: number, sum: number, size: number, cells: number): void {
    if (Math.abs(z) >= this.#floor) this.#counts.ofSize(size).add(sum, cells);
    else if (Number.isNaN(z)) this.#unscored += cells;
  }

  #shapeOf(neighbours: number): Shape {
    let shape = this.#shapes.get(neighbours);
    if (!shape) {
      const lengths = this.#stencil.windows.map(({ length }) => length);
      const scores = lengths.map((length) => this.#sign * this.#stencil.emptyZ(neighbours, length));
      const defined = scores.filter((score) => !Number.isNaN(score));
      const bestEmpty = defined.length > 0 ? Math.max(...defined) : Number.NaN;
      shape = { bestEmpty, places: 0, visited: new Float64Array(Math.max(...lengths) + 1) };
      this.#shapes.set(neighbours, shape);
    }
    return shape;
  }

  #rankEveryStep(x: number, y: number): void {
    for (let t = 0; t < this.#cube.steps; t++) this.#rank(x, y, t);
  }

  #rank(x: number, y: number, t: number): void {
    const stencil = this.#stencil;
    this.#ranking.offer(this.#sign * stencil.z(t), x, y, t, stencil.values[t], stencil.sum, stencil.size);
  }
}

function rangeOf(scores: Float64Array, count: number): { least: number; most: number; anyUndefined: boolean } {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  let anyUndefined = false;
  for (let index = 0; index < count; index++) {
    const z = scores[index];
    if (z < least) least = z;
    if (z > most) most = z;
    else if (!(z <= most)) anyUndefined = true;
  }
  return { least, most, anyUndefined };
}
