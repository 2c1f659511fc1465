/**
 * The H3 library defines an event's hexagon, and takes over ten times as long as reading its row. So it is asked last: after a
 * raster of the busiest region, which has the hexagon of each pixel that lies in only one, and after the edges in the event's tile.
 */

import { latLngToCell } from "h3-js";
import type { Batch } from "../../events/batch.ts";
import type { Box } from "../../options/quantities.ts";
import { boxHolds } from "../../space/box.ts";
import { isPlace, type Longitudes } from "../../space/earth.ts";
import { withRoom } from "../../util/bytes.ts";
import { type Locator, NO_LOCATION, OUTSIDE, type Serials } from "../grid.ts";
import type { Numbering } from "./numbering.ts";
import { HexagonTiles } from "./tiles.ts";

/** Along a side of each. */
const PIXELS = { tile: 16, raster: 1024 };
/** A pixel holds a serial number; or from this on, the number of its tile if an edge crosses it; or one of the last two. */
const CROSSED = 0x8000;
const UNSEEN = 0xfffe;
const UNUSABLE = 0xffff;
/** A batch this long shows where the events lie. */
const EVENTS_FOR_RASTER = 500;

interface Hexagons {
  resolution: number;
  numbering: Numbering;
  longitudes: Longitudes;
  bbox?: Box;
}

export class HexagonFinder implements Serials {
  readonly #hexagons: Hexagons;
  readonly #tiles: HexagonTiles;
  readonly #perDegree: number;
  #raster = new Uint16Array();
  /** The tiles that pixels have named, by their numbers. */
  readonly #named = new Int32Array((PIXELS.raster / PIXELS.tile) ** 2);
  /** The raster's first column and row. Until they are chosen no event lies in it. */
  #west = Number.NaN;
  #south = Number.NaN;
  #serials = new Float64Array();
  /** The rows that the raster does not settle. */
  #rest = new Int32Array();

  constructor(hexagons: Hexagons) {
    this.#hexagons = hexagons;
    this.#tiles = new HexagonTiles(hexagons.resolution, hexagons.numbering);
    this.#perDegree = PIXELS.tile * this.#tiles.perDegree;
  }

  readonly locate: Locator = (batch, xs, ys) => {
    const { resolution, numbering, longitudes } = this.#hexagons;
    const { length, lon, lat } = batch;
    const serials = this.serialsOf(batch);
    const { places } = this.#tiles;
    for (let row = 0; row < length; row++) {
      const serial = serials[row] | 0;
      if (serial > 0) {
        xs[row] = places[2 * serial];
        ys[row] = places[2 * serial + 1];
      } else if (!isPlace(lon[row], lat[row], longitudes)) xs[row] = NO_LOCATION;
      else if (!this.#isInBox(lon[row], lat[row], 0)) xs[row] = OUTSIDE;
      else [xs[row], ys[row]] = numbering.placeOf(latLngToCell(lat[row], lon[row], resolution));
    }
  };

  placeOf(serial: number): [x: number, y: number] {
    return [this.#tiles.places[2 * serial], this.#tiles.places[2 * serial + 1]];
  }

  serialsOf(batch: Batch): Float64Array {
    const { length, lon, lat } = batch;
    this.#serials = withRoom(this.#serials, length);
    const serials = this.#serials;
    this.#rest = withRoom(this.#rest, length);
    if (this.#raster.length === 0 && length >= EVENTS_FOR_RASTER) this.#layRaster(batch);
    const [tiles, named, rest] = [this.#tiles, this.#named, this.#rest];
    for (let index = 0, count = this.#readRaster(batch, serials); index < count; index++) {
      const row = rest[index];
      const value = serials[row] | 0;
      serials[row] =
        value < UNSEEN
          ? tiles.serialOf(named[value - CROSSED], lon[row], lat[row], 0)
          : this.#serialAt(lon[row], lat[row], value === UNSEEN);
    }
    return serials;
  }

  /** Around the median event, along the tiles' edges. */
  #layRaster({ length, lon, lat }: Batch): void {
    [this.#west, this.#south] = [lon, lat].map((along) => {
      const median = along.slice(0, length).sort()[length >> 1];
      return Math.floor(median * this.#tiles.perDegree) * PIXELS.tile - PIXELS.raster / 2;
    });
    this.#raster = new Uint16Array(PIXELS.raster ** 2).fill(UNSEEN);
  }

  /** Gives each event its pixel's value, with no branch on it, so that the loads overlap. Returns how many are left. */
  #readRaster({ length, lon, lat }: Batch, serials: Float64Array): number {
    const [raster, rest] = [this.#raster, this.#rest];
    const [perDegree, west, south] = [this.#perDegree, this.#west, this.#south];
    let count = 0;
    for (let row = 0; row < length; row++) {
      const pixel = pixelOf(Math.floor(lon[row] * perDegree) - west, Math.floor(lat[row] * perDegree) - south);
      const value = pixel < 0 ? UNUSABLE : raster[pixel];
      serials[row] = value;
      rest[count] = row;
      count += value >> 15;
    }
    return count;
  }

  #serialAt(lon: number, lat: number, isUnseen: boolean): number {
    const tile = this.#isWanted(lon, lat, 0) ? this.#tiles.tileAt(lon, lat) : -1;
    if (tile < 0) return -1;
    if (isUnseen) this.#fillPixel(Math.floor(lon * this.#perDegree), Math.floor(lat * this.#perDegree), tile);
    return this.#tiles.serialOf(tile, lon, lat, 0);
  }

  #fillPixel(column: number, row: number, tile: number): void {
    const side = 1 / this.#perDegree;
    const [across, up] = [column - this.#west, row - this.#south];
    const number = Math.floor(up / PIXELS.tile) * (PIXELS.raster / PIXELS.tile) + Math.floor(across / PIXELS.tile);
    const serial = this.#tiles.serialOf(tile, column * side, row * side, side);
    const value = serial > 0 && serial < CROSSED ? serial : CROSSED + number;
    this.#named[number] = tile;
    this.#raster[pixelOf(across, up)] = this.#isWanted(column * side, row * side, side) ? value : UNUSABLE;
  }

  /** Whether every point of a square is a place in the box. */
  #isWanted(lon: number, lat: number, side: number): boolean {
    const { longitudes } = this.#hexagons;
    return (
      isPlace(lon, lat, longitudes) && isPlace(lon + side, lat + side, longitudes) && this.#isInBox(lon, lat, side)
    );
  }

  #isInBox(lon: number, lat: number, side: number): boolean {
    const { bbox } = this.#hexagons;
    return !bbox || boxHolds(bbox, lon, lat, side);
  }
}

/** −1 outside the raster. */
function pixelOf(column: number, row: number): number {
  const size = PIXELS.raster;
  return column >= 0 && column < size && row >= 0 && row < size ? (row * size + column) | 0 : -1;
}
