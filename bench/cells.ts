/** DuckDB's count of the cells that `hotspots` counts: the peer of the main job, and the check on its variants. */
import { agree, duckdb, resultOf, sqlText } from "./contestants.ts";
import { type Contestant, type Run, runOnce } from "./race.ts";

/** The first and last cells of `--bbox nyc`: west, south, east, north. */
export const NYC_CELLS = [-7425, 4050, -7370, 4090];

const TRIP_FIELDS = 19;

/** Where an event's time, longitude and latitude are, as SQL. */
export interface Source {
  from: string;
  time: string;
  lon: string;
  lat: string;
  /** Which rows are events. */
  where?: string;
}

const PICKUP = { time: "tpep_pickup_datetime", lon: "pickup_longitude", lat: "pickup_latitude" };

/** DuckDB is at its quickest when it need not detect the layout, and can read the time straight into a date. */
export function tripsInCsv(file: string, timeType = "DATE", others: Record<number, string> = {}): Source {
  const needed: Record<number, string> = {
    ...others,
    1: `${PICKUP.time}: '${timeType}'`,
    5: `${PICKUP.lon}: 'DOUBLE'`,
    6: `${PICKUP.lat}: 'DOUBLE'`,
  };
  const columns = Array.from({ length: TRIP_FIELDS }, (_, field) => needed[field] ?? `field${field}: 'VARCHAR'`);
  return { ...PICKUP, from: `read_csv(${sqlText(file)}, auto_detect = false, header = true, columns = {${columns}})` };
}

export function tripsInParquet(file: string): Source {
  return { ...PICKUP, from: `read_parquet(${sqlText(file)})` };
}

interface Cube {
  cells: number[];
  size: number;
  /** The start of an event's step, as SQL. */
  step: string;
  period?: { first: string; last: string };
}

function countCells({ from, lon, lat, where = "true" }: Source, { cells, size, step, period }: Cube): Contestant {
  const [west, south, east, north] = cells;
  const inPeriod = period ? `AND step BETWEEN ${sqlText(period.first)} AND ${sqlText(period.last)}` : "";
  return duckdb(`
    SELECT sum(n)::DOUBLE AS events, sum(n * n)::DOUBLE AS squares FROM (
      SELECT floor(${lon} / ${size}::DOUBLE)::INT AS x, floor(${lat} / ${size}::DOUBLE)::INT AS y, ${step} AS step,
        count(*) AS n
      FROM ${from}
      WHERE (${where}) AND x BETWEEN ${west} AND ${east} AND y BETWEEN ${south} AND ${north} ${inPeriod}
      GROUP BY ALL
    )`);
}

export function duckdbInNyc(source: Source): Contestant {
  return countCells(source, { cells: NYC_CELLS, size: 0.01, step: `${source.time}::DATE` });
}

/** The events, and the sum of the cells' squared counts, which nearly any misplaced event changes. */
export function checksumOf(run: Run): { events: number; squares: number } {
  const { rowsUsed, cells, mean, stdDev } = resultOf(run).summary;
  return { events: rowsUsed, squares: Math.round(cells * (stdDev ** 2 + mean ** 2)) };
}

export function agreeOnCells(ours: Run, peer: Run): void {
  agree(`${ours.label} and ${peer.label}`, checksumOf(ours), JSON.parse(peer.stdout));
}

/** Has DuckDB count, untimed, the cells of the area and the period that a run reports. */
export function checkCells(run: Run, source: Source, size = 0.01, unit = "day"): void {
  const { area, period } = resultOf(run).summary;
  const cells = area.map((edge, side) => Math.round(edge / size) - (side < 2 ? 0 : 1));
  const step = `date_trunc('${unit}', ${source.time}::TIMESTAMP)`;
  agreeOnCells(run, runOnce(countCells(source, { cells, size, step, period })));
}
