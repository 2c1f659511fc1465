import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../support/run.ts";
import { type Asked, detect, lines, PLANE, read, refusal, repeated, taken } from "./read.ts";

const { write } = scratchFolder();

/** Made-up values of each kind. A digit after the kind makes them differ. */
const KINDS: Record<string, (row: number, shift: number) => string | number> = {
  lon: (row, shift) => (-73.9812 - row * 0.0113 - shift * 0.0207).toFixed(4),
  lat: (row, shift) => (40.7123 + row * 0.0071 + shift * 0.0109).toFixed(4),
  wkt: (row, shift) => `POINT (${KINDS.lon(row, shift)} ${KINDS.lat(row, shift)})`,
  latlon: (row, shift) => `"(${KINDS.lat(row, shift)}, ${KINDS.lon(row, shift)})"`,
  feet: (row, shift) => 987_654 + row * 1013 + shift * 77,
  time: (row, shift) => `${KINDS.date(row, shift)} ${KINDS.clock(row, 0)}`,
  date: (row, shift) => `2015-01-${13 + row + shift}`,
  midnight: (row, shift) => `01/${13 + row + shift}/2015 12:00:00 AM`,
  compact: (row, shift) => 20_150_113 + row + shift,
  month: () => "2015-01",
  clock: (row, shift) => `${10 + row + shift}:${20 + row}:00`,
  dated: (row) => `1899-12-30 ${KINDS.clock(row, 0)}`,
  hhmm: (row) => row * 400 + 45,
  epoch: (row, shift) => 1_421_107_200 + row * 90_001 + shift * 100_000,
  n: (row, shift) => 7 + row * 31 + shift,
  text: (row) => `text ${row}`,
  none: () => "",
};

/** A table from `name=kind` columns. */
function shaped(shape: string) {
  const columns = shape.split(/,\s*/).map((column) => /^(.*)=([a-z]+)(\d?)$/.exec(column.trim()) ?? []);
  const row = (at: number) => columns.map(([, , kind, shift]) => KINDS[kind](at, Number(shift))).join();
  return write("shape.csv", lines(columns.map(([, name]) => name).join(), repeated(6, row)));
}

const BIKES = `tripduration=n, starttime=time, stoptime=time1, start station id=n, start station latitude=lat,
  start station longitude=lon, end station latitude=lat1, end station longitude=lon1, birth year=n`;
const ZONE_TRIPS =
  "request_datetime=time, pickup_datetime=time1, dropOff_datetime=time2, PUlocationID=n, DOlocationID=n1";
const PLACE = "lon=lon, lat=lat";

describe("columns are found by names and values", () => {
  test.each<[string, string, string, Asked?]>([
    ["bike share", BIKES, "start station longitude, start station latitude, starttime"],
    ["its ends", BIKES, "end station longitude, end station latitude, stoptime", { event: "dropoff" }],
    [
      "newer bike share",
      "ride_id=text, started_at=time, ended_at=time1, start_lat=lat, start_lng=lon, end_lat=lat1, end_lng=lon1",
      "start_lng, start_lat, started_at",
    ],
    [
      "crimes with projected coordinates first",
      `ID=epoch, Date=time, X Coordinate=feet, Y Coordinate=feet1, Year=n, Updated On=time3, Latitude=lat,
       Longitude=lon, Location=latlon`,
      "Longitude, Latitude, Date",
    ],
    [
      "service requests",
      `Unique Key=compact, Closed Date=time2, Created Date=time, Due Date=none, Resolution Action Updated Date=time1,
       X Coordinate (State Plane)=feet, Y Coordinate (State Plane)=feet1, Taxi Pick Up Location=none, Latitude=lat,
       Longitude=lon, Location=latlon`,
      "Longitude, Latitude, Created Date",
    ],
    [
      "collisions",
      "CRASH DATE=date, CRASH TIME=clock, ZIP CODE=n, LATITUDE=lat, LONGITUDE=lon, LOCATION=latlon",
      "LONGITUDE, LATITUDE, CRASH DATE, CRASH TIME",
    ],
    [
      "complaints",
      `CMPLNT_FR_DT=date, CMPLNT_FR_TM=clock, CMPLNT_TO_DT=date1, CMPLNT_TO_TM=clock1, RPT_DT=date2, X_COORD_CD=feet,
       Y_COORD_CD=feet1, Latitude=lat, Longitude=lon, Lat_Lon=latlon`,
      "Longitude, Latitude, CMPLNT_FR_DT, CMPLNT_FR_TM",
    ],
    [
      "a date at midnight, and a clock as a number",
      "DR_NO=epoch, Date Rptd=midnight1, DATE OCC=midnight, TIME OCC=hhmm, LOCATION=text, LAT=lat, LON=lon",
      "LON, LAT, DATE OCC, TIME OCC",
    ],
    [
      "one time in three columns",
      "Incident Datetime=time, Incident Date=date, Incident Time=clock, Report Datetime=time1, Point=wkt",
      "Point, Incident Datetime",
    ],
    [
      "a span of occurrence",
      "REPORTED_DATE=time2, LAST_OCCURRENCE_DATE=time1, FIRST_OCCURRENCE_DATE=time, GEO_X=feet, GEO_Y=feet1, GEO_LON=lon, GEO_LAT=lat",
      "GEO_LON, GEO_LAT, FIRST_OCCURRENCE_DATE",
    ],
    [
      "months",
      "Month=month, Reported by=text, Longitude=lon, Latitude=lat, Location=text",
      "Longitude, Latitude, Month",
    ],
    ["fires", "latitude=lat, longitude=lon, acq_date=date, acq_time=hhmm", "longitude, latitude, acq_date, acq_time"],
    ["ships", "MMSI=epoch, BaseDateTime=time, LAT=lat, LON=lon", "LON, LAT, BaseDateTime"],
    [
      "tracked animals",
      "event-id=epoch, timestamp=time, location-long=lon, location-lat=lat, study-local-timestamp=time1",
      "location-long, location-lat, timestamp",
    ],
    [
      "news events",
      `GLOBALEVENTID=epoch, SQLDATE=compact, Actor1Geo_Lat=lat1, Actor1Geo_Long=lon1, ActionGeo_Lat=lat,
       ActionGeo_Long=lon, DATEADDED=compact1`,
      "ActionGeo_Long, ActionGeo_Lat, SQLDATE",
    ],
    [
      "species records",
      "decimalLatitude=lat, decimalLongitude=lon, dateIdentified=time1, eventDate=time, lastInterpreted=time2",
      "decimalLongitude, decimalLatitude, eventDate",
    ],
    [
      "trips with centroids",
      `Trip Start Timestamp=time, Trip End Timestamp=time1, Trip Seconds=n, Pickup Centroid Latitude=lat,
       Pickup Centroid Longitude=lon, Pickup Centroid Location=wkt, Dropoff Centroid  Location=wkt1`,
      "Dropoff Centroid  Location, Trip End Timestamp",
      { event: "dropoff" },
    ],
    [
      "the day of an event before the time of its upload",
      `timestamp=epoch1, event_date=date, ${PLACE}`,
      "lon, lat, event_date",
    ],
    ["a time before the date cut from it", `date=date, month=month, created_at=time, ${PLACE}`, "lon, lat, created_at"],
    [
      "a stop that ends no trip",
      `stop_date=date, stop_time=clock, dob=date1, ${PLACE}`,
      "lon, lat, stop_date, stop_time",
    ],
    ["a clock with a made-up date", `Date=date, Time=dated, ${PLACE}`, "lon, lat, Date, Time"],
    ["one date for two clocks", `Day=date, ${PLACE}, End Time=clock1, Start Time=clock`, "lon, lat, Day, Start Time"],
    ["years for names", `${PLACE}, 2019=n, 2020=n1, 2021=n2, date=date`, "lon, lat, date"],
    ["a clock named hour", `date=date, hour=clock, ${PLACE}`, "lon, lat, date, hour"],
    [
      "what came after",
      `first_response_at=time1, action_date=date2, date=time, arrest_date=date3, ${PLACE}`,
      "lon, lat, date",
    ],
    ["x and y in degrees", "X=lon, Y=lat, Location=latlon, Dates=time", "X, Y, Dates"],
    ["degrees before a plane", "x=n, y=n1, device_lon=lon, device_lat=lat, t=epoch", "device_lon, device_lat, t"],
    ["errors beside coordinates", `lon_error=lat, lat_error=lat1, ${PLACE}, =time`, "lon, lat, column5"],
    [
      "units in names",
      "Latitude (deg N)=lat, Longitude (deg E)=lon, Time (UTC)=time",
      "Longitude (deg E), Latitude (deg N), Time (UTC)",
    ],
    [
      "names with no breaks",
      "pickuplat=lat, pickuplong=lon, pickupdatetime=time",
      "pickuplong, pickuplat, pickupdatetime",
    ],
    ["German", "Datum=date, Uhrzeit=clock, Breitengrad=lat, Längengrad=lon", "Längengrad, Breitengrad, Datum, Uhrzeit"],
    ["Chinese", "时间=time, 经度=lon, 纬度=lat", "经度, 纬度, 时间"],
    ["a plane for a query", "id=n, Easting=feet, Northing=feet1", "Easting, Northing", PLANE],
    ["zone ids", ZONE_TRIPS, "PUlocationID, pickup_datetime", { needs: { place: "zone" } }],
    ["their ends", ZONE_TRIPS, "DOlocationID, dropOff_datetime", { needs: { place: "zone" }, event: "dropoff" }],
    [
      "one zone id",
      "Pickup_date=time, locationID=n, Zone=text",
      "locationID, Pickup_date",
      { needs: { place: "zone" } },
    ],
    [
      "a trip's zone before its coordinates",
      `${ZONE_TRIPS}, ${PLACE}`,
      "PUlocationID, pickup_datetime",
      { needs: { place: "zone" } },
    ],
    [
      "or after",
      `${ZONE_TRIPS}, ${PLACE}`,
      "lon, lat",
      { needs: { place: "zone", preferCoordinates: true, time: false } },
    ],
    [
      "coordinates before anybody's zones",
      `zone=n, time=time, ${PLACE}`,
      "lon, lat, time",
      { needs: { place: "zone" } },
    ],
  ])("%s", async (_, shape, columns, asked) => {
    const { tables, events, warnings } = await read(shaped(shape), asked);
    expect(taken(tables[0]).join(", ")).toBe(columns);
    expect([events.length, warnings]).toEqual([6, []]);
  });

  test("the reason names what a column went before", async () => {
    const [{ columns }] = await detect(shaped(`updated=time1, time=time, ${PLACE}`));
    expect(columns.time).toEqual({ index: 1, name: "time", reason: expect.stringMatching(/goes before updated/) });
  });

  test.each<[string, string, RegExp, Asked?]>([
    ["names that mean nothing", "a=time, b=lon, c=lat", /by their values alone/],
    ["only a time of upkeep", `updated=time, ${PLACE}`, /Took updated .* --time/],
    ["any time beside a creation", `created=time1, landing_date=date, ${PLACE}`, /Took landing_date .* --time created/],
    ["a name and a longer one", `user_created_at=time1, created_at=time, ${PLACE}`, /Took created_at /],
    ["a duration, which is no clock", `date=date, response_time=clock, ${PLACE}`, /^date .* holds whole days/],
    ["an empty column", `event_time=none, reported=time, ${PLACE}`, /Took reported .* event_time looks empty/],
    ["only drop-offs", "time=time, dropoff_lon=lon, dropoff_lat=lat", /no pick-up place/],
    ["no drop-off time", "pickup_time=time, end_lon=lon, end_lat=lat", /no drop-off time/, { event: "dropoff" }],
    ["hours in a column of their own", `date=date, hour=n, ${PLACE}`, /hours in hour are not read/],
    ["New York in Antarctica", "time=time, lon=lat, lat=lon", /look swapped.*--lon lat --lat lon/],
  ])("with %s, a warning says what was assumed", async (_, shape, warning, asked) => {
    expect((await read(shaped(shape), asked)).warnings).toEqual([expect.stringMatching(warning)]);
  });

  test.each<[string, string, RegExp, Asked?]>([
    [
      "two places",
      "time=time, home_lon=lon, home_lat=lat, work_lon=lon1, work_lat=lat1",
      /--lon home_lon --lat home_lat/,
    ],
    ["two times", `time_utc=time, time_local=time1, ${PLACE}`, /time_utc and time_local.*--time time_utc/],
    ["projected coordinates", "date=date, X=feet, Y=feet1", /projected coordinates in X with Y/],
    ["projected values under the names of degrees", "date=date, lon=feet, lat=feet1", /projected/],
    ["zone ids", ZONE_TRIPS, /zone ids \(PUlocationID\) but no coordinates.*--zones/],
    ["districts", "date=date, Community Area=n", /--zones and --zone-column .* "Community Area"/],
    ["no coordinates", "date=date, price=n, count=n1", /--lon and --lat\. Its columns are date, price and count/],
    ["one coordinate", "date=date, lat=lat, price=n", /no coordinate to go with lat/],
    ["coordinates that are text", "date=date, lon=text, lat=text", /lon holds "text 0", which is not a decimal number/],
    ["no time", `id=epoch, ${PLACE}`, /no column that looks like a time.*--time; --step all/],
    ["a clock alone", `time=clock, ${PLACE}`, /a time of day with no date/],
    ["a date in pieces", `year=n, month=n1, day=n2, ${PLACE}`, /separate columns/],
    ["no drop-offs", `time=time, ${PLACE}`, /no drop-off place/, { event: "dropoff" }],
    ["a flag that names nothing", PLACE, /no column "when" for --time\. Its columns are lon and lat/, { time: "when" }],
    ["a number beyond the last column", PLACE, /no column "3" for --lon/, { lon: "3" }],
    ["a weight that is text", `t=time, note=text, ${PLACE}`, /note holds "text 0"/, { weight: "note" }],
    ["a name that two columns have", `t=time, t=time1, ${PLACE}`, /2 columns named "t".*a number/, { time: "t" }],
  ])("with %s, it stops and says so", async (_, shape, message, asked) => {
    expect(await refusal(shaped(shape), asked)).toMatch(message);
  });
});

describe("flags", () => {
  const SHAPE = `Opened On=date, Opened At Time=clock, seen=time1, 1=n, a_lon=lon, a_lat=lat, b_lon=lon1, b_lat=lat1, spot=wkt2`;

  test.each<[Asked, string]>([
    [{ lon: "B_LON", lat: "8", time: "SEEN" }, "b_lon, b_lat, seen"],
    [{ lat: "b_lat", time: "opened_on" }, "b_lon, b_lat, Opened On, Opened At Time"],
    [{ lon: "spot", lat: "spot", time: "Opened At Time" }, "spot, Opened On, Opened At Time"],
    [{ lon: "spot", time: "seen,2", weight: "1" }, "spot, seen, Opened At Time, 1"],
    [{ zoneColumn: "4", time: "seen", needs: { place: "zone" } }, "1, seen"],
  ])("%j take %s", async (asked, columns) => {
    expect(taken((await detect(shaped(SHAPE), asked))[0]).join(", ")).toBe(columns);
  });
});

describe("which coordinate is which", () => {
  const noTime = { needs: { time: false } };
  const first = async (text: string, asked: Asked = {}) => {
    const { events, warnings } = await read(write("order.csv", text), { ...noTime, ...asked });
    return [events[0], warnings.join()];
  };

  test("values beyond the poles settle a pair, and refuse two named columns", async () => {
    expect(await first('place\n"(34.0512, -118.2437)"\n')).toEqual([[-118.2437, 34.0512], ""]);
    const swapped = write("swapped.csv", "lon,lat\n34.0512,-118.2437\n");
    expect(await refusal(swapped, noTime)).toMatch(/look swapped.*--lon lat --lat lon/);
    expect((await read(swapped, { ...noTime, lon: "lat", lat: "lon" })).events).toEqual([[-118.2437, 34.0512]]);
  });

  test("a pair that fits both ways is longitude first, with a warning, unless a name or a flag says", async () => {
    const paris = (name: string) => `id;${name}\n1;(48.8566, 2.3522)\n`;
    expect(await first(paris("place"))).toEqual([[48.8566, 2.3522], expect.stringMatching(/pass --lat place/)]);
    expect(await first(paris("place"), { lat: "place" })).toEqual([[2.3522, 48.8566], ""]);
    expect(await first("id;place\n1;48.8566, 2.3522\n")).toEqual([
      [2.3522, 48.8566],
      expect.stringMatching(/--lon place/),
    ]);
    expect(await first(paris("LatLng"))).toEqual([[2.3522, 48.8566], ""]);
  });

  test.each([
    ["3,4\n0,0\n", [3, 4]],
    ["40.7,-73.9\n", [40.7, -73.9]],
    ["1,5;2,5\n3,5;4\n", [1.5, 2.5]],
    ["1.5e+00 2.5e+00\n3.5e+00 4.5e+00\n", [1.5, 2.5]],
    ["(1.5,2.5)\n(3.5,4.5)\n", [1.5, 2.5]],
    ["-3,4,\n5,6,\n", [-3, 4]],
    ["a,3,4,,,,,,\nb,5,6,,,,,,\n", [3, 4]],
    ["x,y\n3,4,,,,,,\n", [3, 4]],
    ["Points,2015,1\nid,y,x\n1,4,3\n2,6,5\n", [3, 4]],
    ["x;y;track\n3;4;1.5,2.5,3.5,4.5,5.5\n5;6;1.5,2.5,3.5,4.5,5.5\n", [3, 4]],
    ["#1,3,4\n#2,5,6\n", [3, 4]],
    ["x,y\nnone,given\n3,4\n", [3, 4]],
    ["a,3,4\nb,5,6\n", [3, 4]],
    ["7,1.25,2.5\n8,3.5,4.75\n", [1.25, 2.5]],
  ])("%j is points on a plane", async (text, point) => {
    expect(await first(text, PLANE)).toEqual([point, ""]);
  });
});

describe("a file whose first rows tell nothing", () => {
  const text = lines(
    "time;lon;lat",
    repeated(30_000, () => "NA;0;0"),
    repeated(30_000, () => "1421310600000;-73,985;40,758"),
    repeated(30_000, () => ";;0"),
  );

  test.each([
    ["plain", text],
    ["gzipped", gzipSync(text)],
  ])("is judged by rows further on: %s", async (_, content) => {
    const [{ values }] = await detect(write("late.csv", content));
    expect(values).toMatchObject({ decimalComma: true, epoch: "milliseconds" });
  });
});

describe("values", () => {
  test("every mark of a missing value is skipped as missing, not as malformed", async () => {
    const marks = ["", "NA", "NULL", "NaN", "\\N", "null", "N/A", "<NA>", "None"];
    const rows = marks.flatMap((mark) => [
      `${mark},1.5,2.5,1`,
      `2015-01-15,${mark},${mark},1`,
      `2015-01-15,1.5,2.5,${mark}`,
    ]);
    const { events, skipped } = await read(
      write("missing.csv", lines("time,lon,lat,w", rows, "2015-01-15,1.5,2.5,3")),
      { weight: "w" },
    );
    expect(events).toEqual([[1.5, 2.5, "2015-01-15T00:00:00", 3]]);
    expect(skipped).toEqual({ missingTime: 9, missingLocation: 9, missingWeight: 9 });
  });

  test("zone ids that were saved as 1.0 are the zones' numbers", async () => {
    const file = write("zones.csv", lines("PULocationID,fare", "1.0,5", "132.0,6", ",7"));
    expect((await read(file, { needs: { place: "zone", time: false } })).events).toEqual([[1], [132]]);
  });

  test("a type may change far below the sampled rows", async () => {
    const whole = repeated(20_000, () => "2015-01-15,10,20,1");
    const odd = ["2015-01-15T08:30:00Z,10.5,2e1,0.25", "2015-01-15,ten,20,1"];
    const file = write("types.csv", lines("time,lon,lat,w", whole, odd, whole, whole));
    const { events, skipped } = await read(file, { weight: "w" });
    expect([events[20_000], skipped]).toEqual([[10.5, 20, "2015-01-15T08:30:00", 0.25], { malformed: 1 }]);
  });

  test("a weight has the decimal mark of the numbers around it", async () => {
    const asked: Asked = { weight: "w", needs: { place: "zone", time: false } };
    expect((await read(write("w.csv", "zone;w;tip\n1;1,250;0,5\n"), asked)).events).toEqual([[1, 1.25]]);
    expect((await read(write("w.csv", 'zone,w,tip\n1,"1,250",0.5\n'), asked)).events).toEqual([[1, 1250]]);
  });
});
