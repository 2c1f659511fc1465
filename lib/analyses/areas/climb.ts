import type { CountedCube } from "../../cube/cube.ts";
import { PlaceNumbers } from "../../cube/place-numbers.ts";
import type { HotPlace } from "./hot-places.ts";

/** Its places from the highest, which is its peak. */
export type HotArea = HotPlace[];

/** Each place joins its highest neighbour. `hot` is ordered from the highest, and so are the areas by their peaks. */
export function climb(hot: HotPlace[], { extent, places }: Pick<CountedCube, "extent" | "places">): HotArea[] {
  const order = new PlaceNumbers(extent);
  const areas: HotArea[] = [];
  const areaOf: HotArea[] = [];
  for (const place of hot) {
    // Only higher places have been met so far.
    const own = order.meet(place.x, place.y);
    let highest = own;
    places.eachNeighbour(place.x, place.y, (x, y) => {
      const other = order.find(x, y);
      if (other >= 0 && other < highest) highest = other;
    });
    if (highest === own) areas.push([]);
    areaOf.push(areaOf[highest] ?? areas[areas.length - 1]);
    areaOf[own].push(place);
  }
  return areas;
}
