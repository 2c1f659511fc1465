import * as L from "leaflet";
import { html } from "./dom.ts";
import { Drawing, type View } from "./drawing.ts";
import { canvasSurface } from "./surface.ts";

export function viewOf(map: L.Map): View {
  const { x: width, y: height } = map.getSize();
  const origin = map.containerPointToLayerPoint([0, 0]).add(map.getPixelOrigin());
  const bounds = map.getBounds();
  return {
    scale: 2 ** map.getZoom(),
    origin: [origin.x, origin.y],
    width,
    height,
    bounds: [bounds.getWest(), bounds.getSouth(), bounds.getEast(), bounds.getNorth()],
  };
}

/**
 * Lays a canvas over the map, paints it whenever the map moves, and gives a function that paints it again.
 * It draws tens of thousands of places far sooner than a Leaflet layer for each would.
 */
export function addCanvas(map: L.Map, paint: (drawing: Drawing) => void): () => void {
  const canvas = html("canvas");
  map.getPanes().overlayPane.append(canvas);
  let due = false;
  function draw(): void {
    due = false;
    const view = viewOf(map);
    const { width, height } = view;
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    const context = canvas.getContext("2d") as CanvasRenderingContext2D;
    context.scale(devicePixelRatio, devicePixelRatio);
    paint(new Drawing(canvasSurface(context), view));
  }
  function redraw(): void {
    if (!due) requestAnimationFrame(draw);
    due = true;
  }
  map.on("move resize", redraw);
  redraw();
  return redraw;
}
