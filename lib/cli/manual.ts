import type { Command } from "../settings/parse.ts";

export interface Entry {
  purpose: string;
  /** Each follows the command's name. */
  examples: string[];
}

/** What `--help` says of each command. */
export const MANUAL: Record<Command | "course" | "inspect" | "sample" | "runs", Entry> = {
  hotspots: {
    purpose: "rank space-time cells by Getis-Ord Gi*",
    examples: [
      "yellow_tripdata_2015-01.csv --bbox nyc",
      "'trips/*.csv.gz' --cell 0.005 --step 1h --top 20 --out found --open",
      "green_tripdata_2021-01.parquet --zones taxi_zones.geojson",
      "earthquakes.csv --cell 1 --step all --weight mag",
    ],
  },
  trends: {
    purpose: "give each place's emerging hot-spot pattern",
    examples: ["trips.csv --bbox nyc --out found --open", "crimes.csv --cell 0.005 --step 1w"],
  },
  zones: {
    purpose: "count the events in each rectangle or polygon",
    examples: ["trips.csv --zones taxi_zones.geojson", "trips.csv --zones rectangles.csv --event dropoff"],
  },
  range: {
    purpose: "list the rows in a rectangle",
    examples: ["trips.csv --rect -74.0,40.75,-73.98,40.76", "points.csv --rect 0,0,10,10 --count"],
  },
  "range-join": {
    purpose: "pair each zone with the points in it",
    examples: ["points.csv --zones rectangles.csv", "trips.csv --zones taxi_zones.geojson --count"],
  },
  distance: {
    purpose: "list the rows within a distance of a point",
    examples: ["trips.csv --point -73.985,40.758 --within 500m", "points.csv --point 3,4 --within 1.5 --count"],
  },
  "distance-join": {
    purpose: "pair the points that are within a distance of each other",
    examples: ["trips.csv --with stations.csv --within 100m", "points.csv --with points.csv --within 0.1 --count"],
  },
  nearest: {
    purpose: "list the rows nearest to a point",
    examples: ["earthquakes.csv --point 139.7,35.7 -k 10 --unit km"],
  },
  course: {
    purpose: "run the Spark course programs' tasks, with their output",
    examples: [
      "result/output rangequery points.csv -93.6,33.0,-93.3,33.2 distancequery points.csv -88.3,32.3 1",
      "result/output hotzoneanalysis trips.csv rectangles.csv hotcellanalysis trips.csv",
    ],
  },
  inspect: {
    purpose: "show what was detected, the plan and the likely cloud cost",
    examples: ["trips.csv", "trips.csv --event dropoff --format json"],
  },
  sample: {
    purpose: "write synthetic trips in the 2015 TLC layout",
    examples: ["trips.csv", "month.csv --rows 12748986 --seed 7"],
  },
  runs: {
    purpose: "list the deployed pipeline's runs, or print one's result",
    examples: ["", "RUN --out found --open", "RUN --stop"],
  },
};
