import type { Box, Point } from "../../options/quantities.ts";
import type { Figure } from "./figures.ts";
import type { Look, Surface } from "./surface.ts";

/** The part of the plane that is shown. */
export interface View {
  /** Pixels for one unit of the plane. */
  scale: number;
  /** The top left corner, in those pixels. */
  origin: Point;
  width: number;
  height: number;
  /** In the data's own coordinates. */
  bounds: Box;
}

/** Draws figures on a surface. Positions are scaled here, because a canvas's own transform has too few digits. */
export class Drawing {
  readonly surface: Surface;
  readonly view: View;

  constructor(surface: Surface, view: View) {
    this.surface = surface;
    this.view = view;
  }

  x(x: number): number {
    return x * this.view.scale - this.view.origin[0];
  }

  y(y: number): number {
    return y * this.view.scale - this.view.origin[1];
  }

  sees([left, top, right, bottom]: Box): boolean {
    const margin = 12;
    const { width, height } = this.view;
    return (
      this.x(right) > -margin &&
      this.x(left) < width + margin &&
      this.y(bottom) > -margin &&
      this.y(top) < height + margin
    );
  }

  /** The longer side of a figure's main part, in pixels. */
  span({ size }: Figure): number {
    return Math.max(size[0], size[1]) * this.view.scale;
  }

  /** Draws each figure that is in sight. One that is smaller than a dot of that radius is drawn as the dot. */
  draw(figures: Iterable<Figure>, look: Look, dot = 0): void {
    const { surface } = this;
    surface.take(look);
    for (const figure of figures) {
      if (!this.sees(figure.box)) continue;
      const small =
        Math.max(figure.box[2] - figure.box[0], figure.box[3] - figure.box[1]) * this.view.scale < 1.5 * dot;
      if (small) surface.circle(this.x(figure.centre[0]), this.y(figure.centre[1]), dot);
      else this.#trace(figure);
      surface.paint(!!look.fill && (small || figure.kind === "area"), !!look.stroke);
    }
  }

  /** A glyph of the legend, in the middle of each figure that has room for it. */
  stamp(figures: Figure[], glyph: string, ink: string | undefined): void {
    this.surface.take({ fill: ink, alpha: 0.9 });
    for (const { box, centre, size } of figures) {
      const room = Math.min(16, Math.min(size[0], size[1]) * this.view.scale * 0.9);
      if (room >= 8 && this.sees(box))
        this.surface.glyph(glyph, this.x(centre[0]) - room / 2, this.y(centre[1]) - room / 2, room);
    }
  }

  /** In pixels. */
  rectangle([left, top, right, bottom]: Box, look: Look): void {
    const { surface } = this;
    surface.take(look);
    surface.moveTo(left, top);
    surface.lineTo(right, top);
    surface.lineTo(right, bottom);
    surface.lineTo(left, bottom);
    surface.closePath();
    surface.paint(!!look.fill, !!look.stroke);
  }

  #trace({ kind, paths, boxes }: Figure): void {
    const { surface } = this;
    for (const [index, path] of paths.entries()) {
      if (!this.sees(boxes[index])) continue;
      surface.moveTo(this.x(path[0]), this.y(path[1]));
      for (let at = 2; at < path.length; at += 2) surface.lineTo(this.x(path[at]), this.y(path[at + 1]));
      // Closing a path costs a canvas more the more parts it has.
      if (kind === "area" && paths.length > 1) surface.lineTo(this.x(path[0]), this.y(path[1]));
      else if (kind === "area") surface.closePath();
    }
  }
}
