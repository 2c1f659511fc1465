/** What the abbreviations of time zones stand for. */

/** Hours ahead of UTC, or an IANA zone where the hours have changed over the years. */
export type Meaning = number | string;

/** One meaning of an abbreviation that has several. */
export interface Usage {
  hours: number;
  region: string;
  /** A zone that uses it, and the pattern of all zones in which it is understood so. */
  zone: string;
  zones: RegExp;
}

// biome-ignore format: a table
const SINGLE: Record<string, Meaning> = {
  EST: -5, EDT: -4, MST: -7, MDT: -6, PDT: -7, AKST: -9, AKDT: -8, HST: -10, ADT: -3, NST: -3.5, NDT: -2.5,
  BRT: -3, BRST: -2, ART: -3, COT: -5, PET: -5, CLT: "America/Santiago", CLST: -3,
  WET: 0, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, MSK: "Europe/Moscow", TRT: 3, IDT: 3,
  WAT: 1, CAT: 2, SAST: 2, EAT: 3,
  PKT: 5, NPT: 5.75, ICT: 7, WIB: 7, WITA: 8, WIT: 9, HKT: 8, SGT: 8, MYT: 8, PHT: 8, JST: 9, KST: 9,
  AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13, CHST: 10,
  ET: "America/New_York", CT: "America/Chicago", MT: "America/Denver", PT: "America/Los_Angeles",
};

/** Meanings that hold only where `--timezone` is such a zone. Australia once wrote EST in summer and winter alike. */
const LOCAL: Record<string, [zones: RegExp, meaning?: Meaning][]> = {
  EST: [[/^Australia\/(?:Sydney|Melbourne|Brisbane|Hobart|Canberra|Lindeman)$/]],
  EDT: [[/^Australia\//, 11]],
  CST: [[/^Australia\/(?:Adelaide|Darwin|Broken_Hill)$/]],
  CDT: [[/^Australia\//, 10.5]],
  MST: [[/^Asia\/(?:Kuala_Lumpur|Kuching)$/, 8]],
  ADT: [[/^Asia\/Baghdad$/, 4]],
};

const CUBA = /^(?:America\/Havana|Cuba)$/;
const AMERICAS = /^(?:America\/(?!Havana)|US\/|Canada\/|Atlantic\/Bermuda|[CEMP]ST\d)/;
const CHINA = /^(?:Asia\/(?:Shanghai|Chongqing|Harbin|Urumqi|Taipei|Maca[ou]|Hong_Kong)|PRC|ROC)$/;
const ARABIA = /^Asia\/(?:Riyadh|Baghdad|Kuwait|Qatar|Bahrain|Aden)$/;

function usage(hours: number, region: string, zone: string, zones = new RegExp(`^${zone}$`)): Usage {
  return { hours, region, zone, zones };
}

/** The first usage holds unless `--timezone` has another. */
const SEVERAL: Record<string, Usage[]> = {
  CST: [
    usage(-6, "North America", "America/Chicago", AMERICAS),
    usage(8, "China", "Asia/Shanghai", CHINA),
    usage(-5, "Cuba", "America/Havana", CUBA),
  ],
  CDT: [usage(-5, "North America", "America/Chicago", AMERICAS), usage(-4, "Cuba", "America/Havana", CUBA)],
  PST: [usage(-8, "North America", "America/Los_Angeles", AMERICAS), usage(8, "the Philippines", "Asia/Manila")],
  AST: [usage(-4, "North America", "America/Halifax", AMERICAS), usage(3, "Arabia", "Asia/Riyadh", ARABIA)],
  IST: [
    usage(5.5, "India", "Asia/Kolkata", /^Asia\/(?:Kolkata|Calcutta|Colombo)$/),
    usage(2, "Israel", "Asia/Jerusalem"),
    usage(1, "Ireland", "Europe/Dublin"),
  ],
  BST: [
    usage(1, "Britain", "Europe/London", /^Europe\//),
    usage(6, "Bangladesh", "Asia/Dhaka"),
    usage(11, "Bougainville", "Pacific/Bougainville"),
  ],
  GST: [
    usage(4, "the Gulf", "Asia/Dubai", /^Asia\/(?:Dubai|Muscat)$/),
    usage(10, "Guam", "Pacific/Guam"),
    usage(-2, "South Georgia", "Atlantic/South_Georgia"),
  ],
  WST: [usage(8, "Western Australia", "Australia/Perth"), usage(13, "Samoa", "Pacific/Apia")],
  AMT: [usage(-4, "the Amazon", "America/Manaus", AMERICAS), usage(4, "Armenia", "Asia/Yerevan")],
  SST: [
    usage(-11, "American Samoa", "Pacific/Pago_Pago", /^Pacific\/(?:Pago_Pago|Midway)$/),
    usage(8, "Singapore", "Asia/Singapore"),
  ],
};

const canonicalNames = new Map([["UTC", "UTC"]]);

/** What an abbreviation in capitals means to a run in `timezone`. Undefined if it is not known. */
export function meaningOf(name: string, timezone: string): Meaning | undefined {
  return localMeaning(name, timezone) ?? SINGLE[name] ?? (ownUsage(name, timezone) ?? SEVERAL[name]?.[0])?.hours;
}

/** The meanings between which `timezone` does not choose, with the one that is taken first. */
export function openUsages(name: string, timezone: string): Usage[] {
  return (localMeaning(name, timezone) ?? ownUsage(name, timezone)) ? [] : (SEVERAL[name] ?? []);
}

function localMeaning(name: string, timezone: string): Meaning | undefined {
  const local = LOCAL[name]?.find(([zones]) => zones.test(canonical(timezone)));
  return local && (local[1] ?? timezone);
}

function ownUsage(name: string, timezone: string): Usage | undefined {
  return SEVERAL[name]?.find(({ zones }) => zones.test(canonical(timezone)));
}

/** A zone may be typed in any case, or by an old name. */
function canonical(timeZone: string): string {
  const name = canonicalNames.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  canonicalNames.set(timeZone, name);
  return name;
}
