import { indexes } from "../util/numbers.ts";
import { createCity, DAYS, LON_STRETCH, type Point } from "./city.ts";
import { LineBuffer } from "./line-buffer.ts";
import { Random } from "./random.ts";

const HEADER =
  "VendorID,tpep_pickup_datetime,tpep_dropoff_datetime,passenger_count,trip_distance,pickup_longitude,pickup_latitude," +
  "RateCodeID,store_and_fwd_flag,dropoff_longitude,dropoff_latitude,payment_type,fare_amount,extra,mta_tax,tip_amount," +
  "tolls_amount,improvement_surcharge,total_amount";

const CHUNK_BYTES = 2 ** 20;
const LONGEST_LINE = 512;
const DAY_SECONDS = 86_400;
const MILES_PER_DEGREE = 69;

/** January 2015, and the day after, on which its last trips end. */
const DATES = indexes(DAYS + 1).map((day) => `${new Date(Date.UTC(2015, 0, day + 1)).toISOString().slice(0, 10)} `);

const PASSENGERS = [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 5, 6];

/** In cents. */
const TARIFF = { flagFall: 250, perFifthMile: 50, night: 50, tax: 50, toll: 533, surcharge: 30 };

export interface SampleOptions {
  rows: number;
  /** The same seed gives the same bytes on any machine, and a shorter sample is the start of a longer one. */
  seed: number;
}

/** Writes invented taxi trips as the TLC wrote those of January 2015. The bytes are reused once `sink` has resolved. */
export async function writeSample(sink: (bytes: Uint8Array) => Promise<void>, options: SampleOptions): Promise<void> {
  const out = new LineBuffer(CHUNK_BYTES + LONGEST_LINE);
  const printTrip = tripPrinter(out, new Random(options.seed));
  out.text(HEADER);
  out.endLine();
  for (let row = 0; row < options.rows; row++) {
    if (out.length >= CHUNK_BYTES) await sink(out.take());
    printTrip();
  }
  await sink(out.take());
}

function tripPrinter(out: LineBuffer, random: Random): () => void {
  const city = createCity(random);
  const pickup = { lon: 0, lat: 0 };
  const dropoff = { lon: 0, lat: 0 };
  return () => {
    const departure = city.departure();
    const day = Math.floor(departure / DAY_SECONDS);
    city.locate(pickup, day);
    city.locate(dropoff, day);
    const miles = milesBetween(pickup, dropoff);
    const arrival = departure + 90 + Math.floor(miles * (150 + random.below(150)));
    city.misreport(pickup, dropoff);

    out.integer(1 + random.below(2));
    printTime(out, departure);
    printTime(out, arrival);
    out.integer(random.pick(PASSENGERS));
    out.distance(Math.round(miles * 100));
    out.coordinate(pickup.lon);
    out.coordinate(pickup.lat);
    out.integer(1);
    out.text(random.below(100) === 0 ? "Y" : "N");
    out.coordinate(dropoff.lon);
    out.coordinate(dropoff.lat);
    printPayment(out, random, miles, departure);
    out.endLine();
  };
}

/** A little more than the crow flies. */
function milesBetween(from: Point, to: Point): number {
  const east = (to.lon - from.lon) / LON_STRETCH;
  const north = to.lat - from.lat;
  return 1.15 * MILES_PER_DEGREE * Math.sqrt(east * east + north * north);
}

function printTime(out: LineBuffer, second: number): void {
  out.time(DATES[Math.floor(second / DAY_SECONDS)], second % DAY_SECONDS);
}

function printPayment(out: LineBuffer, random: Random, miles: number, departure: number): void {
  const byCard = random.below(100) < 62;
  const hour = Math.floor(departure / 3600) % 24;
  const fare = TARIFF.flagFall + TARIFF.perFifthMile * (Math.floor(miles * 5) + random.below(5));
  const extra = hour >= 20 || hour < 6 ? TARIFF.night : 0;
  const tip = byCard ? Math.floor((fare * (10 + 5 * random.below(4))) / 100) : 0;
  const tolls = miles > 8 && random.below(2) === 0 ? TARIFF.toll : 0;
  out.integer(byCard ? 1 : 2);
  out.money(fare);
  out.money(extra);
  out.money(TARIFF.tax);
  out.money(tip);
  out.money(tolls);
  out.money(TARIFF.surcharge);
  out.money(fare + extra + TARIFF.tax + tip + tolls + TARIFF.surcharge);
}
