import * as L from "leaflet";
import type { Box } from "../../options/quantities.ts";
import { html } from "./dom.ts";
import { Drawing } from "./drawing.ts";

/**
 * Lays a canvas over the map, paints it whenever the map moves, and gives a function that paints it again.
 * It draws tens of thousands of places far sooner than a Leaflet layer for each would.
 */
export function addCanvas(map: L.Map, paint: (drawing: Drawing, bounds: Box) => void): () => void {
  const canvas = html("canvas");
  map.getPanes().overlayPane.append(canvas);
  let due = false;
  function draw(): void {
    due = false;
    const { x: width, y: height } = map.getSize();
    const corner = map.containerPointToLayerPoint([0, 0]);
    const origin = corner.add(map.getPixelOrigin());
    L.DomUtil.setPosition(canvas, corner);
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    const context = canvas.getContext("2d") as CanvasRenderingContext2D;
    context.scale(devicePixelRatio, devicePixelRatio);
    const drawing = new Drawing(context, { scale: 2 ** map.getZoom(), origin: [origin.x, origin.y], width, height });
    const bounds = map.getBounds();
    paint(drawing, [bounds.getWest(), bounds.getSouth(), bounds.getEast(), bounds.getNorth()]);
  }
  function redraw(): void {
    if (!due) requestAnimationFrame(draw);
    due = true;
  }
  map.on("move resize", redraw);
  redraw();
  return redraw;
}
