/** What a map is drawn on: the page's canvas, or an SVG to keep. Positions are in pixels. */
import { svg } from "./dom.ts";

export interface Look {
  fill?: string;
  stroke?: string;
  width?: number;
  alpha?: number;
}

export interface Lettering {
  size: number;
  colour: string;
  bold?: boolean;
  align?: "start" | "middle" | "end";
  /** A pale edge, to be read over anything. */
  halo?: boolean;
}

export interface Surface {
  /** Holds until the next call. */
  take(look: Look): void;
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  closePath(): void;
  circle(x: number, y: number, radius: number): void;
  /** Paints what was traced since the last call. */
  paint(fills: boolean, strokes: boolean): void;
  /** A path on a grid of 16 by 16, filled. */
  glyph(path: string, left: number, top: number, size: number): void;
  /** `y` is its middle. */
  text(text: string, x: number, y: number, lettering: Lettering): void;
}

export const FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, Arial, sans-serif';
const HALO = { colour: "#ffffff", width: 3, alpha: 0.85 };
/** From the middle of a line of text to its baseline, as a part of its size. */
const DROP = 0.35;

const fontOf = ({ size, bold }: Lettering): string => `${bold ? 600 : 400} ${size}px ${FONT}`;
const ruler = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;

export function textWidth(text: string, lettering: Lettering): number {
  ruler.font = fontOf(lettering);
  return ruler.measureText(text).width;
}

export function canvasSurface(context: CanvasRenderingContext2D): Surface {
  const glyphs = new Map<string, Path2D>();
  return {
    take({ fill = "#000", stroke = "#000", width = 1, alpha = 1 }) {
      Object.assign(context, {
        fillStyle: fill,
        strokeStyle: stroke,
        lineWidth: width,
        lineJoin: "round",
        globalAlpha: alpha,
      });
    },
    moveTo: (x, y) => context.moveTo(x, y),
    lineTo: (x, y) => context.lineTo(x, y),
    closePath: () => context.closePath(),
    circle: (x, y, radius) => context.arc(x, y, radius, 0, 2 * Math.PI),
    paint(fills, strokes) {
      if (fills) context.fill("evenodd");
      if (strokes) context.stroke();
      context.beginPath();
    },
    glyph(path, left, top, size) {
      if (!glyphs.has(path)) glyphs.set(path, new Path2D(path));
      context.save();
      context.transform(size / 16, 0, 0, size / 16, left, top);
      context.fill(glyphs.get(path) as Path2D);
      context.restore();
    },
    text(text, x, y, lettering) {
      const { size, colour, align = "start", halo } = lettering;
      Object.assign(context, { font: fontOf(lettering), textAlign: align === "middle" ? "center" : align });
      this.take({ stroke: HALO.colour, width: HALO.width, alpha: HALO.alpha });
      if (halo) context.strokeText(text, x, y + DROP * size);
      this.take({ fill: colour });
      context.fillText(text, x, y + DROP * size);
    },
  };
}

/** Shapes that look alike share a group, so that an editor can restyle them together. */
export function svgSurface(parent: SVGElement): Surface {
  const short = (value: number): number => Math.round(value * 10) / 10;
  let group = parent;
  let d = "";
  const trace = (command: string): void => {
    d += command;
  };
  return {
    take({ fill = "none", stroke, width = 1, alpha = 1 }) {
      if (group !== parent && !group.hasChildNodes()) group.remove();
      const opacity = alpha < 1 && alpha;
      const line = stroke && { stroke, "stroke-width": width, "stroke-linejoin": "round", "stroke-opacity": opacity };
      group = parent.appendChild(svg("g", { fill, "fill-opacity": opacity, ...line }));
    },
    moveTo: (x, y) => trace(`M${short(x)} ${short(y)}`),
    lineTo: (x, y) => trace(`L${short(x)} ${short(y)}`),
    closePath: () => trace("z"),
    circle(x, y, radius) {
      const r = short(radius);
      trace(`M${short(x - r)} ${short(y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`);
    },
    paint(fills) {
      if (d) group.append(svg("path", { d, fill: !fills && "none", "fill-rule": fills && "evenodd" }));
      d = "";
    },
    glyph(path, left, top, size) {
      group.append(
        svg("path", { d: path, transform: `translate(${short(left)} ${short(top)}) scale(${(size / 16).toFixed(3)})` }),
      );
    },
    text(text, x, y, { size, colour, bold, align, halo }) {
      const font = {
        x: short(x),
        y: short(y + DROP * size),
        "font-size": size,
        "font-weight": bold && 600,
        "text-anchor": align,
      };
      const edge = {
        fill: "none",
        stroke: HALO.colour,
        "stroke-width": HALO.width,
        "stroke-opacity": HALO.alpha,
        "stroke-linejoin": "round",
      };
      if (halo) parent.append(svg("text", { ...font, ...edge, "aria-hidden": "true" }, text));
      parent.append(svg("text", { ...font, fill: colour }, text));
    },
  };
}
