import { InputError } from "../errors.ts";
import { union } from "../space/box.ts";
import { isoTime } from "../time/clock.ts";
import { sumByKey } from "../util/numbers.ts";
import { counted } from "../util/words.ts";
import type { CubeJob, MapReport } from "./job.ts";
import { offEarthWarnings } from "./off-earth.ts";

/** Says why no event went into a cell. */
export async function emptyCubeError(job: CubeJob, reports: MapReport[]): Promise<InputError> {
  const { settings, prepared } = job;
  const { missingLocation, unknownZone, outsideArea, outsidePeriod } = sumByKey(reports.map(({ skipped }) => skipped));
  const { point, time, zone }: MapReport["outside"] = Object.assign(
    {},
    ...reports.map(({ outside }) => outside).reverse(),
  );
  if (outsidePeriod && time !== undefined) {
    return new InputError(
      `No event lies in the period${prepared.named ? " that the file names give" : ""}: ` +
        `${counted(outsidePeriod, "event")} outside it, the first at ${isoTime(time)}.`,
      "Set --start and --end to the data's own dates.",
    );
  }
  if (unknownZone && !outsideArea) return (await import("../grids/zones/job-zones.ts")).noIdMatchesError(job, zone);
  const mask = outsideArea && point ? await (await import("../grids/mask/region.ts")).maskOf(job) : undefined;
  if (mask && point) {
    const [lon, lat] = point.map((degrees) => Number(degrees.toFixed(4)));
    return new InputError(
      `None of the ${counted(outsideArea ?? 0, "event")} lies in a place whose centre is in the mask${settings.bbox ? " and in --bbox" : ""}. ` +
        `The mask spans ${union(mask.boxes).map((edge) => Number(edge.toFixed(4)))}, and one event lies near longitude ${lon}, latitude ${lat}.`,
      mask.contains(lat, lon)
        ? "Latitude and longitude look swapped, in the mask or in the events: GeoJSON has longitude first."
        : "Use a mask that covers the events, or a smaller --cell if its polygons are narrow.",
    );
  }
  if (outsideArea && settings.zones !== undefined) {
    return new InputError(
      `None of the ${counted(outsideArea, "event")} lies in a zone${settings.bbox ? " that meets --bbox" : ""}.`,
      "Check that the zones cover the data's area, and that --lon and --lat are not swapped.",
    );
  }
  if (outsideArea && point && settings.bbox) {
    const [west, south, east, north] = settings.bbox;
    const [lon, lat] = point;
    const swapped = lat >= west && lat <= east && lon >= south && lon <= north;
    return new InputError(
      `No event lies in --bbox ${settings.bbox.join(",")}: ${counted(outsideArea, "event")} outside it, ` +
        `the first at longitude ${lon}, latitude ${lat}.`,
      swapped
        ? "Latitude and longitude look swapped: name the columns with --lon and --lat, and give the box as W,S,E,N."
        : "Widen --bbox (W,S,E,N), or do without it to take the area from the data.",
    );
  }
  if (outsideArea && settings.gridCrs !== undefined) {
    return new InputError(
      `--grid-crs ${settings.gridCrs} covers none of the ${counted(outsideArea, "event")}.`,
      "Choose a system that is made for their region, or leave the flag out.",
    );
  }
  const [offEarth] = offEarthWarnings(reports);
  if (offEarth) return new InputError("There are no events.", offEarth);
  const why = missingLocation ? `${counted(missingLocation, "row")} at 0,0, which stands for none` : "none is complete";
  return new InputError(
    `There are no events: no row has a location and all else that is needed (${why}).`,
    "See which columns were taken with gistar inspect, and name others with --lon, --lat and --time.",
  );
}
