/** Each point is a row, whose fields are the elements within it. */
import type { Store } from "../../../store/store.ts";
import type { Source } from "../../codecs/container.ts";
import type { Cell, RecordReader } from "../records/reader.ts";
import { type Feature, featureReader } from "../xml/features.ts";
import { type Attributes, type Listener, readAllXml, readXml } from "../xml/read.ts";

/** The layers by their points' elements, named as GDAL names them. */
const LAYERS = new Map(Object.entries({ wpt: "waypoints", rtept: "route_points", trkpt: "track_points" }));

export const gpxReader: RecordReader = {
  list,
  ...featureReader(async function* (store, source, progress) {
    const listener = new Points(source.part);
    for await (const _ of readXml(store, source, { listener, kind: "GPX", progress }))
      yield listener.features.splice(0);
  }),
};

async function list(store: Store, source: Source): Promise<string[]> {
  const found = new Set<string | undefined>();
  await readAllXml(store, source, "GPX", { open: (name) => void found.add(LAYERS.get(name)) });
  return [...found].filter((layer) => layer !== undefined);
}

class Points implements Listener {
  readonly features: Feature[] = [];
  readonly #layer: string | undefined;
  readonly #open: string[] = [];
  #point: Feature | undefined;
  /** The name of the track or the route, and the column for it. */
  #line: [column: string, name: string] | undefined;

  constructor(layer: string | undefined) {
    this.#layer = layer;
  }

  open(name: string, attributes: Attributes): void {
    this.#open.push(name);
    if (name === "trk" || name === "rte") this.#line = undefined;
    if (!LAYERS.has(name) || LAYERS.get(name) !== this.#layer) return;
    const { lon = "", lat = "" } = attributes();
    this.#point = { fields: new Map(this.#line && name !== "wpt" ? [this.#line] : []), geometry: pointOf(lon, lat) };
  }

  close(name: string, text: string): void {
    this.#open.pop();
    const parent = this.#open.at(-1);
    if (!this.#point) {
      if (name === "name" && (parent === "trk" || parent === "rte"))
        this.#line = [parent === "trk" ? "track" : "route", text];
    } else if (LAYERS.has(name)) {
      this.features.push(this.#point);
      this.#point = undefined;
    } else if (text.trim() !== "") {
      // An extension may be named like one of the standard's own elements.
      this.#point.fields.set(this.#point.fields.has(name) ? `${name}_` : name, text);
    }
  }
}

function pointOf(lon: string, lat: string): Cell {
  if (lon.trim() === "" || lat.trim() === "") return null;
  return Number.isFinite(Number(lon) + Number(lat)) ? [Number(lon), Number(lat)] : `POINT(${lon} ${lat})`;
}
