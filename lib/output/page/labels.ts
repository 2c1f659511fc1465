import type { Box, Point } from "../../options/quantities.ts";
import type { Label } from "../report/data.ts";
import { WORLD } from "./backdrop.ts";
import type { Drawing } from "./drawing.ts";
import type { Projection } from "./figures.ts";
import { MARK } from "./ranks.ts";
import { type Lettering, textWidth } from "./surface.ts";

/** In pixels: the room that a name keeps around itself, and the area of the map for each name. */
const ROOM = { across: 22, up: 13, each: 11_000 };
const CITY = 500_000;
const LETTERING = {
  town: { size: 11, colour: "#4d5660", align: "middle", halo: true },
  city: { size: 12.5, colour: "#39414a", bold: true, align: "middle", halo: true },
} satisfies Record<string, Lettering>;

function overlap(a: Box, b: Box): boolean {
  return a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
}

/** Gives a function that names as many towns as have room, the largest first, and none over the rank at any of `marks`. */
export function labelPainter(labels: Label[], project: Projection): (drawing: Drawing, marks: Point[]) => void {
  const towns = labels.map(([name, lon, lat, population]) => {
    const lettering = LETTERING[population >= CITY ? "city" : "town"];
    return { name, at: project(lon, lat), lettering, half: textWidth(name, lettering) / 2 };
  });
  return (drawing, marks) => {
    const { width, height, origin, scale } = drawing.view;
    const middle = (origin[0] + width / 2) / scale;
    const ranks = marks.map(
      ([x, y]): Box => [
        drawing.x(x) - MARK / 2,
        drawing.y(y) - MARK / 2,
        drawing.x(x) + MARK / 2,
        drawing.y(y) + MARK / 2,
      ],
    );
    const taken: Box[] = [];
    for (const { name, at, lettering, half } of towns) {
      if (taken.length >= (width * height) / ROOM.each) break;
      const [x, level] = [drawing.x(at[0] - WORLD * Math.round((at[0] - middle) / WORLD)), drawing.y(at[1])];
      if (x < half + 4 || x > width - half - 4 || level < 12 || level > height - 24) continue;
      const boxAt = (y: number): Box => [x - half, y - 6, x + half, y + 6];
      const y = [level, level + MARK - 3, level - MARK + 3].find(
        (each) => !ranks.some((rank) => overlap(rank, boxAt(each))),
      );
      if (y === undefined || taken.some((box) => overlap(box, boxAt(y)))) continue;
      taken.push([x - half - ROOM.across, y - 6 - ROOM.up, x + half + ROOM.across, y + 6 + ROOM.up]);
      drawing.surface.text(name, x, y, lettering);
    }
  };
}
