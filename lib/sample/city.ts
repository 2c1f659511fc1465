import { indexes } from "../util/numbers.ts";
import { type Random, urn } from "./random.ts";

export const DAYS = 31;

export interface Point {
  lon: number;
  lat: number;
}

interface Place extends Point {
  /** The deviation in degrees, along Manhattan's avenues and across them. */
  spread: [along: number, across: number];
  /** Roughly the percentage of trips, fixed or by the day (from 0). */
  share: number | ((day: number) => number);
}

/** Invented figures on New York's real map. */
const PLACES = {
  midtown: { lon: -73.982, lat: 40.757, spread: [0.008, 0.007], share: 26 },
  upperEastSide: { lon: -73.958, lat: 40.772, spread: [0.008, 0.004], share: 14 },
  upperWestSide: { lon: -73.976, lat: 40.783, spread: [0.01, 0.003], share: 9 },
  chelsea: { lon: -73.993, lat: 40.741, spread: [0.006, 0.008], share: 15 },
  village: { lon: -73.994, lat: 40.726, spread: [0.005, 0.008], share: 12 },
  downtown: { lon: -74.009, lat: 40.711, spread: [0.004, 0.004], share: 5 },
  harlem: { lon: -73.948, lat: 40.808, spread: [0.012, 0.006], share: 2 },
  pennStation: { lon: -73.992, lat: 40.75, spread: [0.001, 0.001], share: 3 },
  laGuardia: { lon: -73.871, lat: 40.772, spread: [0.0015, 0.003], share: 2.2 },
  kennedy: { lon: -73.783, lat: 40.645, spread: [0.002, 0.004], share: 2 },
  boroughs: { lon: -73.92, lat: 40.72, spread: [0.05, 0.04], share: 2 },
  region: { lon: -73.95, lat: 40.73, spread: [0.12, 0.12], share: 0.1 },

  // Each of these has one exact position, as a taxi rank with a fixed receiver has.
  garage: { lon: -73.9368, lat: 40.7647, spread: [0, 0], share: 0.1 },
  grandCentralRank: { lon: -73.9776, lat: 40.7521, spread: [0, 0], share: 0.1 },

  // These give `trends` something to find.
  heatingUp: { lon: -73.975, lat: 40.675, spread: [0.004, 0.004], share: (day) => day / 4 },
  coolingDown: { lon: -73.915, lat: 40.765, spread: [0.004, 0.004], share: (day) => 11 - day / 5 },
  lastDayOnly: { lon: -73.845, lat: 40.745, spread: [0.002, 0.002], share: (day) => (day === DAYS - 1 ? 14 : 0) },
} satisfies Record<string, Place>;

/** The avenues run 29° east of north. */
const AVENUE = { east: 0.485, north: 0.875 };

/** Degrees of longitude in the length of one degree of latitude, here. */
export const LON_STRETCH = 1.32;

const NO_FIX_SHARE = 0.02;
const STRAY_SHARE = 0.00005;

/** Trips in each hour of the day, relative to each other. */
const WORKDAY = [26, 15, 10, 7, 6, 8, 26, 48, 57, 55, 50, 51, 53, 53, 56, 55, 48, 58, 73, 75, 68, 66, 62, 47];
const WEEKEND = [68, 60, 49, 36, 21, 9, 11, 16, 26, 39, 50, 56, 61, 62, 61, 61, 56, 62, 68, 66, 56, 54, 56, 56];

/** From Monday. The month begins on a Thursday. */
const WEEK = [0.85, 0.93, 1, 1.04, 1.1, 1.08, 0.88];
const FIRST_WEEKDAY = 3;

function busyness(hourOfMonth: number): number {
  const weekday = (Math.floor(hourOfMonth / 24) + FIRST_WEEKDAY) % 7;
  return WEEK[weekday] * (weekday < 5 ? WORKDAY : WEEKEND)[hourOfMonth % 24];
}

export interface City {
  /** When a trip begins, in seconds from the month's start. */
  departure(): number;
  /** Sets `point` to where a trip on that day begins or ends. */
  locate(point: Point, day: number): void;
  /** Spoils the ends of a few trips, as receivers do: 0,0 without a fix, and now and then far out at sea. */
  misreport(pickup: Point, dropoff: Point): void;
}

export function createCity(random: Random): City {
  const hours = urn(indexes(DAYS * 24), busyness, 2 ** 16);
  const places = indexes(DAYS).map((day) =>
    urn<Place>(Object.values(PLACES), ({ share }) => (typeof share === "number" ? share : share(day)), 2 ** 12),
  );
  return {
    departure: () => random.pick(hours) * 3600 + random.below(3600),
    locate(point, day) {
      const { lon, lat, spread } = random.pick(places[day]);
      const along = random.bell() * spread[0];
      const across = random.bell() * spread[1];
      point.lon = lon + (along * AVENUE.east + across * AVENUE.north) * LON_STRETCH;
      point.lat = lat + along * AVENUE.north - across * AVENUE.east;
    },
    misreport(pickup, dropoff) {
      const luck = random.uniform();
      if (luck < STRAY_SHARE) {
        pickup.lon = -70 + 30 * random.uniform();
        pickup.lat = 20 + 18 * random.uniform();
      } else if (luck < NO_FIX_SHARE) {
        pickup.lon = pickup.lat = dropoff.lon = dropoff.lat = 0;
      }
    },
  };
}
