/** The options that every analysis takes, and those that name zones. */

import * as z from "zod/mini";
import { checked, choice, option, parsed, text, wholeNumber } from "./option.ts";
import { parseBytes, parsePercent } from "./quantities.ts";
import { selecting } from "./selecting.ts";

function nameOrNumber(): z.ZodMiniType<string, string | number> {
  return parsed((value: string | number) =>
    (typeof value === "string" && value.trim() !== "") || Number.isInteger(value) ? String(value) : undefined,
  );
}

export function column(
  help: string,
): z.ZodMiniType<string | undefined, string | number | undefined> & z.ZodMiniOptional {
  return option(z.optional(nameOrNumber()), { value: "col", help, expects: "a column's name, or its number from 1" });
}

function knownZone(value: unknown): unknown {
  try {
    if (typeof value !== "string") return undefined;
    return value === "UTC" || new Intl.DateTimeFormat("en", { timeZone: value });
  } catch {
    return undefined;
  }
}

export const reading = {
  lon: column("the longitude or x column, by name or number (found by itself)"),
  lat: column("the latitude or y column"),
  time: column("the time column, or its pieces: DATE,CLOCK or YEAR,MONTH,DAY,HOUR,MINUTE"),
  event: option(z.prefault(choice(["pickup", "dropoff"]), "pickup"), {
    value: "end",
    help: "which end of a trip: pickup or dropoff",
    expects: "pickup or dropoff",
  }),
  timezone: option(z.prefault(checked<string>(knownZone), "UTC"), {
    value: "zone",
    help: "the zone to which times with an offset are converted",
    expects: "an IANA zone such as America/New_York",
  }),
  dateOrder: option(
    z.optional(choice(["mdy", "dmy", "ymd"], { "month-first": "mdy", "day-first": "dmy", "year-first": "ymd" })),
    {
      value: "order",
      help: "mdy, dmy or ymd, where the dates do not show it",
      expects: "mdy (month first), dmy (day first) or ymd (year first)",
    },
  ),
  crs: option(z.optional(text()), {
    value: "system",
    help: "the coordinates' system, such as EPSG:27700, where the file does not declare it",
    expects: "a code such as EPSG:27700, or a PROJ string",
  }),
  sheet: option(z.optional(nameOrNumber()), {
    value: "name",
    help: "the sheet of a workbook, by name or number (the one that holds events)",
    expects: "a sheet's name, or its number from 1",
  }),
  layer: option(z.optional(nameOrNumber()), {
    value: "name",
    help: "the layer of a GeoPackage or an archive, for events or zones (the only one that fits)",
    expects: "a layer's name, or its number from 1",
  }),
  maxBadRows: option(z.prefault(parsed<number | string, number>(parsePercent), 5), {
    value: "percent",
    help: "fail when more than this percentage of rows is malformed",
    expects: "a percentage from 0 to 100, such as 5%",
  }),
};

/** These never change an answer. */
export const running = {
  cache: option(z.optional(text()), {
    value: "folder",
    help: "keep each input's counts here, so that a later run scans only what is new",
    expects: "the path of a folder",
  }),
  workers: option(z.optional(wholeNumber(1, 1024)), {
    value: "n",
    help: "threads (one for each core)",
    expects: "a whole number from 1 to 1024",
  }),
  splitSize: option(z.optional(parsed<number | string, number>(parseBytes)), {
    value: "bytes",
    help: "bytes for each mapper, such as 64MB (chosen from the inputs' size)",
    expects: "a size such as 64MB, or a number of bytes",
  }),
  reducers: option(z.optional(wholeNumber(1, 256)), {
    value: "n",
    help: "shares into which the shuffle is cut (chosen from the data)",
    expects: "a whole number from 1 to 256",
  }),
};

export const common = { ...selecting, ...reading, ...running };

export const zonesFile = { value: "file", expects: "the path of a zones file", locations: true } as const;

export const zoneId = option(z.optional(text()), {
  value: "property",
  help: "the property that identifies a zone",
  expects: "the name of a property of the zones",
});

export const zoneName = option(z.optional(text()), {
  value: "property",
  help: "the property that names a zone (the likeliest)",
  expects: "the name of a property of the zones",
});

export const zoneColumn = column("the column of zone ids");
