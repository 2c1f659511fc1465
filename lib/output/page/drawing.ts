import type { Box, Point } from "../../options/quantities.ts";
import type { Figure } from "./figures.ts";

/** The part of the plane that a canvas shows. */
export interface View {
  /** Pixels for one unit of the plane. */
  scale: number;
  /** The canvas's top left corner, in those pixels. */
  origin: Point;
  width: number;
  height: number;
}

export interface Look {
  fill?: string;
  stroke?: string;
  width?: number;
  dash?: number[];
  alpha?: number;
}

/** Draws figures on a canvas. Positions are scaled here, because a canvas's own transform has too few digits. */
export class Drawing {
  readonly context: CanvasRenderingContext2D;
  readonly view: View;

  constructor(context: CanvasRenderingContext2D, view: View) {
    this.context = context;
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
    const { context } = this;
    this.#take(look);
    for (const figure of figures) {
      if (!this.sees(figure.box)) continue;
      const small =
        Math.max(figure.box[2] - figure.box[0], figure.box[3] - figure.box[1]) * this.view.scale < 1.5 * dot;
      context.beginPath();
      if (small) context.arc(this.x(figure.centre[0]), this.y(figure.centre[1]), dot, 0, 2 * Math.PI);
      else this.#trace(figure);
      if (look.fill && (small || figure.kind === "area")) context.fill("evenodd");
      if (look.stroke) context.stroke();
    }
  }

  /** A glyph of the legend, in the middle of each figure that has room for it. */
  stamp(figures: Figure[], glyph: string, ink: string | undefined): void {
    const { context } = this;
    const path = new Path2D(glyph);
    this.#take({ fill: ink, alpha: 0.9 });
    for (const { box, centre, size } of figures) {
      const room = Math.min(16, Math.min(size[0], size[1]) * this.view.scale * 0.9);
      if (room < 8 || !this.sees(box)) continue;
      context.save();
      context.translate(this.x(centre[0]) - room / 2, this.y(centre[1]) - room / 2);
      context.scale(room / 16, room / 16);
      context.fill(path);
      context.restore();
    }
  }

  #take({ fill = "#000", stroke = "#000", width = 1, dash = [], alpha = 1 }: Look): void {
    const style = { fillStyle: fill, strokeStyle: stroke, lineWidth: width, lineJoin: "round", globalAlpha: alpha };
    Object.assign(this.context, style).setLineDash(dash);
  }

  #trace({ kind, paths }: Figure): void {
    for (const path of paths) {
      this.context.moveTo(this.x(path[0]), this.y(path[1]));
      for (let at = 2; at < path.length; at += 2) this.context.lineTo(this.x(path[at]), this.y(path[at + 1]));
      if (kind === "area") this.context.closePath();
    }
  }
}
