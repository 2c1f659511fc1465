/** Trips in the formats of offices and of GIS, as other programs write them. */
import fs from "node:fs";
import path from "node:path";
import { python } from "./contestants.ts";
import { type Form, made, tripsAs } from "./data.ts";
import { runOnce } from "./race.ts";

/** A shapefile's names have at most ten characters. */
const EIGHT_COLUMNS: Form = {
  suffix: "-short.csv",
  select: `row_number() OVER () AS id, tpep_pickup_datetime AS time, if(payment_type = '1', 'Card', 'Cash') AS payment,
    passenger_count AS passengers, trip_distance AS distance, fare_amount AS fare,
    round(pickup_longitude::DOUBLE, 6) AS lon, round(pickup_latitude::DOUBLE, 6) AS lat`,
  options: "FORMAT csv",
};

/** The CSV from which the others are written. */
export function shortTrips(rows: number): string {
  return tripsAs(rows, EIGHT_COLUMNS);
}

export function tripsInLayer(rows: number, extension: string): string {
  const source = shortTrips(rows);
  const write = (file: string): void => void runOnce(python(`writing ${file}`, "write_layer.py", source, file));
  if (extension !== ".shp") return made(`trips-${rows}${extension}`, write);
  const folder = made(`trips-${rows}-shapefile`, (partial) => {
    fs.mkdirSync(partial);
    write(path.join(partial, "trips.shp"));
  });
  return path.join(folder, "trips.shp");
}
