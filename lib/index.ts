import { analyse, type Found, type Inputs, type Options } from "./library.ts";
import type {
  Anomaly,
  Change,
  Count,
  Hexagon,
  HotArea,
  Hotspot,
  InputRow,
  MeasuredRow,
  PointInZone,
  PointPair,
  Trend,
  Zone,
  ZoneCount,
} from "./rows.ts";
import type { Command } from "./settings/parse.ts";

export { InputError } from "./errors.ts";
export type { Found, Options } from "./library.ts";
export type { Summary } from "./result.ts";
export type { Anomaly, Change, HotArea, Hotspot, PointInZone, PointPair, Trend, ZoneCount } from "./rows.ts";
export type { Progress } from "./run/call.ts";
export { stContains, stWithin } from "./space/predicates.ts";

/** Its places are zones when it is given `zones`, hexagons with a `cell` such as "h3:8", and cells otherwise. */
interface CubeAnalysis<Name extends Command, OfCells, OfZones, OfHexagons> {
  (inputs: Inputs, options: Options<Name, OfHexagons> & { cell: `h3:${number}` }): Promise<Found<OfHexagons>>;
  (inputs: Inputs, options: Options<Name, OfZones> & { zones: string }): Promise<Found<OfZones>>;
  (inputs: Inputs, options?: Options<Name, OfCells> & { zones?: undefined }): Promise<Found<OfCells>>;
  (inputs: Inputs, options?: Options<Name, OfCells | OfZones>): Promise<Found<OfCells | OfZones>>;
}

/** With `count` it gives one row, the number of matches, which `summary.count` always holds. */
interface Query<Name extends Command, Row> {
  (inputs: Inputs, options: Options<Name, Count> & { count: true }): Promise<Found<Count>>;
  (inputs: Inputs, options: Options<Name, Row> & { count?: false }): Promise<Found<Row>>;
  (inputs: Inputs, options: Options<Name, Row | Count>): Promise<Found<Row | Count>>;
}

function named(analysis: Command): <Row>(inputs: Inputs, options?: object) => Promise<Found<Row>> {
  return (inputs, options) => analyse(analysis, inputs, options);
}

type Finder<Name extends Command, Row> = (inputs: Inputs, options?: Options<Name, Row>) => Promise<Found<Row>>;

/** The distinct hot places of the whole period, named, each with its trend. `summary.finding` says it in words. */
export const areas: Finder<"areas", HotArea> = named("areas");

/** Where the map changed: at a date, with `split`, or from the events of `against`. */
export const compare: CubeAnalysis<"compare", Change, Change<Zone>, Change<Hexagon>> = named("compare");

/** Where and when there were more events than the place leads one to expect. */
export const anomalies: Finder<"anomalies", Anomaly> = named("anomalies");

/**
 * The space-time cells with the highest Getis-Ord Gi*.
 *
 * @example const { rows, summary } = await hotspots("trips.csv", { bbox: "nyc", top: 10 });
 */
export const hotspots: CubeAnalysis<"hotspots", Hotspot, Hotspot<Zone>, Hotspot<Hexagon>> = named("hotspots");

/** Each place's emerging hot-spot pattern, with the Mann–Kendall trend of its neighbourhood. */
export const trends: CubeAnalysis<"trends", Trend, Trend<Zone>, Trend<Hexagon>> = named("trends");

/** The number of events in each rectangle or polygon, busiest first. */
export const zones: Query<"zones", ZoneCount> = named("zones");

/** The rows in a rectangle. */
export const range: Query<"range", InputRow> = named("range");

/** Each zone paired with the points in it. */
export const rangeJoin: Query<"range-join", PointInZone> = named("range-join");

/** The rows within a distance of a point. */
export const distance: Query<"distance", MeasuredRow> = named("distance");

/** The pairs of points, one from each side, that are within a distance of each other. */
export const distanceJoin: Query<"distance-join", PointPair> = named("distance-join");

/** The `k` rows nearest to a point. */
export const nearest: Query<"nearest", MeasuredRow> = named("nearest");
