import * as L from "leaflet";
import type { Box } from "../../options/quantities.ts";
import { type Atlas, atlasOf, creditsOf, type Page } from "./atlas.ts";
import { addCanvas, viewOf } from "./canvas.ts";
import { button, fill, html, icon } from "./dom.ts";
import { figureAt, type Projection } from "./figures.ts";
import { focusOf } from "./focus.ts";
import { captionOf } from "./legend.ts";
import { pictureOf, savePicture } from "./picture.ts";
import { showMarks } from "./ranks.ts";
import { seamOf } from "./seam.ts";
import { TILE_HOSTS } from "./tile-hosts.ts";
import { placeName } from "./wording.ts";

/** How far from a small thing a click may land, in pixels. */
const REACH = 8;
const CLOSEST_ZOOM = 22;
const FIT_ICON = "M2 2h4v1.6H3.6V6H2zM10 2h4v4h-1.6V3.6H10zM2 10h1.6v2.4H6V14H2zM12.4 10H14v4h-4v-1.6h2.4z";
/** Both servers' terms ask for the licences, and for a way to report a map's errors. */
const STREETS_CREDIT =
  'Streets © <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors (ODbL), ' +
  'tiles <a href="https://creativecommons.org/licenses/by-sa/2.0/">CC BY-SA</a>. ' +
  '<a href="https://www.openstreetmap.org/fixthemap">Report a map error</a>';

/** Starts the map in an element that is already on the page. */
export function showMap(element: HTMLElement, page: Page): void {
  const { report } = page;
  const { geographic } = report.content;
  const crs = geographic ? L.CRS.EPSG3857 : L.CRS.Simple;
  const zooms = geographic ? { minZoom: 0, maxZoom: CLOSEST_ZOOM } : { minZoom: -60, maxZoom: 40 };
  const map = L.map(element, { crs, ...zooms, zoomSnap: 0.1, zoomAnimation: false, zoomControl: false });
  const project: Projection = (x, y) => {
    const point = crs.latLngToPoint(L.latLng(y, x), 0);
    return [point.x, point.y];
  };
  const turned = seamOf(report.content);
  const placed: Projection = (x, y) => project(turned(x), y);
  const atlas = atlasOf(page, { project, placed });
  const showFocus = (): void => fitView(map, focusOf(report, turned));
  showFocus();

  const streets = streetTiles();
  // The backdrop has a canvas to itself, so that playing the steps does not draw the world each time.
  const redrawBackdrop = addCanvas(map, (drawing) => atlas.paintBelow(drawing, map.hasLayer(streets)));
  const redraw = addCanvas(map, (drawing) => atlas.paintAbove(drawing, map.hasLayer(streets)));
  streets.on("add remove", redrawBackdrop).on("add remove", redraw);
  // The legend under the map changes its height with the theme.
  new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(element);

  addControls(map, atlas, { streets, showFocus });
  // Paper has another shape than the window, and a picture fits any.
  const printed = html("div", { class: "printed" });
  element.after(printed);
  addEventListener("beforeprint", () => fill(printed, pictureOf(atlas, viewOf(map))));
  addEventListener("afterprint", () => fill(printed));

  // The wheel scrolls the page until the reader has turned to the map.
  map.scrollWheelZoom.disable();
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  showMarks(map, report, atlas.marksAt);
  followPointer(map, atlas);
  report.watch(({ place }, before) => {
    if (place !== undefined && place !== before.place && "step" in before) {
      map.panInside(map.unproject(atlas.figures[place].centre, 0), { padding: [40, 40], animate: false });
    }
    redraw();
  });
}

function fitView(map: L.Map, [west, south, east, north]: Box): void {
  const bounds = L.latLngBounds([south, west], [north, east]);
  const isPoint = west === east && south === north;
  const maxZoom = isPoint ? 11 : map.getMaxZoom() - 2;
  map.fitBounds(bounds, { paddingTopLeft: [16, 20], paddingBottomRight: [16, 44], maxZoom, animate: false });
}

function addControls(
  map: L.Map,
  atlas: Atlas,
  { streets, showFocus }: { streets: L.TileLayer; showFocus(): void },
): void {
  const { report } = atlas;
  const { counts, geographic } = report.content;
  if (counts) addControl(map, captionOf(report), "topleft");
  L.control.zoom({ position: "topright" }).addTo(map);
  addControl(map, button({ class: "fit", title: "Back to the first view" }, icon(FIT_ICON), showFocus), "topright");
  const saves = (["png", "svg"] as const).map((format) => {
    const name = format.toUpperCase();
    return button({ "aria-label": `Save the map as ${name}`, title: `Save the map as ${name}` }, name, () =>
      savePicture(pictureOf(atlas, viewOf(map)), format),
    );
  });
  addControl(map, html("div", { class: "saves" }, ...saves), "topright");
  map.attributionControl.setPrefix("Leaflet");
  for (const credit of creditsOf(report)) map.attributionControl.addAttribution(credit);
  if (geographic) {
    L.control.scale({ imperial: false, position: "bottomleft" }).addTo(map);
    addControl(map, streetsSwitch(map, streets), "bottomright");
  }
}

function addControl(map: L.Map, element: HTMLElement, position: L.ControlPosition): void {
  L.DomEvent.disableClickPropagation(element);
  Object.assign(new L.Control({ position }), { onAdd: () => element }).addTo(map);
}

function streetTiles(): L.TileLayer {
  const host = location.protocol.startsWith("http") ? TILE_HOSTS.served : TILE_HOSTS.fromDisk;
  const options = {
    attribution: STREETS_CREDIT,
    maxZoom: CLOSEST_ZOOM,
    maxNativeZoom: 18,
    referrerPolicy: "origin",
  } as const;
  return L.tileLayer(`${host}/{z}/{x}/{y}.png`, options);
}

function streetsSwitch(map: L.Map, streets: L.TileLayer): HTMLElement {
  const box = html("input", { type: "checkbox", role: "switch" });
  const note = html("span", { class: "muted", role: "status" }, "online");
  box.addEventListener("change", () => (box.checked ? streets.addTo(map) : streets.remove()));
  streets.on({ tileerror: () => fill(note, "could not be loaded"), tileload: () => fill(note, "online") });
  return html("label", { class: "streets" }, box, "Street map", note);
}

/** A place's name and value under the pointer; a click picks it, and so does Enter for the middle of the map. */
function followPointer(map: L.Map, { report, theme, filter, figures }: Atlas): void {
  function placeAt(position: L.LatLng): number | undefined {
    const { x, y } = map.project(position, 0);
    return figureAt(figures, [x, y], REACH / 2 ** map.getZoom(), filter.showsPlace);
  }
  const tip = L.tooltip({ direction: "top", offset: [0, -10], opacity: 1 });
  map.on("mousemove", ({ latlng }) => {
    const place = placeAt(latlng);
    map.getContainer().classList.toggle("pointing", place !== undefined);
    if (place === undefined) return void tip.remove();
    const content = html("div", {}, html("strong", {}, placeName(report, place)), theme().describe(place));
    tip.setLatLng(latlng).setContent(content).addTo(map);
  });
  map.on("mouseout movestart", () => tip.remove());
  map.on("click", ({ latlng }) => report.pickPlace(placeAt(latlng)));
  map.getContainer().addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target === map.getContainer()) report.pickPlace(placeAt(map.getCenter()));
  });
}
