import { Random } from "../../lib/sample/random.ts";
import type { Event } from "./dense.ts";

export function poissonDraw(random: Random, mean: number) {
  const wait = () => -Math.log(random.uniform());
  let count = 0;
  for (let time = wait(); time < mean; time += wait()) count++;
  return count;
}

/** Events at random in a cube, at the mean that `rate` gives for each cell. */
export function scatter(
  seed: number,
  [width, height, steps]: number[],
  rate: (x: number, y: number, t: number) => number,
) {
  const random = new Random(seed);
  const events: Event[] = [];
  for (let x = 0; x < width; x++) {
    for (let y = 0; y < height; y++) {
      for (let t = 0; t < steps; t++) {
        for (let left = poissonDraw(random, rate(x, y, t)); left > 0; left--) {
          events.push({ x, y, t, weight: Math.round(100 * Math.exp(random.bell())) / 100 });
        }
      }
    }
  }
  return events;
}
