/** Each placemark is a row, and so is each point of a track. */
import { InputError } from "../../../errors.ts";
import { type Shape, shapeCell } from "../records/shapes.ts";
import { type Feature, featureReader } from "../xml/features.ts";
import { type Attributes, type Listener, readXml, unescaped } from "../xml/read.ts";

export const kmlReader = featureReader(async function* (store, source, progress) {
  const listener = new Placemarks();
  for await (const _ of readXml(store, source, { listener, kind: "KML", progress })) yield listener.features.splice(0);
  if (listener.count === 0 && listener.hasLink) {
    throw new InputError(
      `${source.name} holds only a link to a map on the web, and no placemarks.`,
      "Export the map again with its data, and not as a network link.",
    );
  }
});

/** A placemark's own elements that are fields, and what their columns are called. */
const FIELDS = new Map(Object.entries({ name: "name", description: "description", address: "address" }));
const TIMES = new Map(Object.entries({ when: "timestamp", begin: "begin", end: "end" }));

/** ArcGIS writes a feature's fields only as a table in its description, with a row for each. */
const TABLE_ROW = /<t[dh][^<>]*>([^<>]{1,100})<\/t[dh]>\s*<td[^<>]*>([^<>]*)<\/td>\s*<\/tr>/gi;

interface Placemark {
  own: Map<string, string>;
  data: Map<string, string>;
  shapes: Shape[];
  track: { times: string[]; positions: Position[] };
}

/** What is not a number stays text, and makes its row malformed. */
type Position = (number | string)[];

class Placemarks implements Listener {
  readonly features: Feature[] = [];
  count = 0;
  hasLink = false;
  readonly #open: string[] = [];
  readonly #folders: string[] = [];
  #mark: Placemark | undefined;
  #dataName = "";
  #rings: Position[][] = [];

  open(name: string, attributes: Attributes): void {
    this.#open.push(name);
    if (name === "Placemark") {
      this.#mark = { own: new Map(), data: new Map(), shapes: [], track: { times: [], positions: [] } };
    } else if (name === "Data" || name === "SimpleData") this.#dataName = unescaped(attributes().name);
    else if (name === "Folder") this.#folders.push("");
    else if (name === "Polygon") this.#rings = [];
  }

  close(name: string, text: string): void {
    this.#open.pop();
    const parent = this.#open.at(-1);
    const mark = this.#mark;
    if (!mark) {
      if (name === "Folder") this.#folders.pop();
      else if (name === "href" && this.#open.includes("NetworkLink")) this.hasLink ||= /^\s*https?:/i.test(text);
      else if (name === "name" && parent === "Folder") this.#folders[this.#folders.length - 1] = text;
    } else if (name === "Placemark") this.#finish(mark);
    else if (name === "coordinates") this.#addPositions(mark, positionsOf(text));
    else if (name === "Polygon") mark.shapes.push({ type: "Polygon", coordinates: this.#rings });
    else if (name === "SimpleData" || (name === "value" && parent === "Data")) mark.data.set(this.#dataName, text);
    else if (parent === "Track") {
      if (name === "when") mark.track.times.push(text);
      if (name === "coord") mark.track.positions.push(text.trim().split(/\s+/).map(asNumber));
    } else {
      const isTime = this.#open.at(-2) === "Placemark" && (parent === "TimeStamp" || parent === "TimeSpan");
      const column = parent === "Placemark" ? FIELDS.get(name) : isTime ? TIMES.get(name) : undefined;
      if (column) mark.own.set(column, text);
    }
  }

  #addPositions({ shapes }: Placemark, positions: Position[]): void {
    const [boundary, kind] = this.#open.slice(-2);
    if (kind === "Point") shapes.push({ type: "Point", coordinates: positions[0] ?? [] });
    else if (boundary === "outerBoundaryIs") this.#rings.unshift(positions);
    else if (boundary === "innerBoundaryIs") this.#rings.push(positions);
    else shapes.push({ type: "LineString", coordinates: positions });
  }

  #finish({ own, data, shapes, track }: Placemark): void {
    this.#mark = undefined;
    this.count++;
    for (const [, name, value] of data.size === 0 ? (own.get("description")?.matchAll(TABLE_ROW) ?? []) : []) {
      data.set(unescaped(name).trim(), unescaped(value).replace(/^<Null>$/, ""));
      own.delete("description");
    }
    const folder = this.#folders.at(-1);
    if (folder) own.set("folder", folder);
    const fields = new Map([...own, ...data]);
    for (const [at, coordinates] of track.positions.entries()) {
      const timed = new Map(fields).set("timestamp", track.times[at] ?? "");
      this.features.push({ fields: timed, geometry: shapeCell({ type: "Point", coordinates }) });
    }
    if (track.positions.length > 0) return;
    const polygons = shapes.filter(({ type }) => type === "Polygon").map(({ coordinates }) => coordinates);
    // A point beside an outline is where its label goes.
    const shape =
      polygons.length > 0
        ? { type: "MultiPolygon", coordinates: polygons }
        : { type: "GeometryCollection", geometries: shapes };
    this.features.push({ fields, geometry: shapeCell(shape) });
  }
}

function positionsOf(text: string): Position[] {
  const tuples = text.split(",").map((part) => part.trim());
  return (tuples.join().match(/\S+/g) ?? []).map((tuple) => tuple.split(",", 2).map(asNumber));
}

function asNumber(text: string): number | string {
  return text !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
}
