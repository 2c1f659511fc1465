/** What the words in a column's name mean. They are words of the language, not the headers of particular data sets. */

const VOCABULARY = {
  lon: `lon long lng lngt longitude longitudes longtitude longitud longitudine lange laenge langengrad laengengrad
    lengtegraad долгота 经度 経度 經度 경도`,
  lat: "lat latitude latitudes lattitude latitud latitudine breite breitengrad breedtegraad широта 纬度 緯度 위도",
  x: "x easting eastings east rechtswert",
  y: "y northing northings north hochwert",
  /** Says that a column holds a place, and no more. */
  place: `location loc position pos point pt geo geom geometry wkt shape coord coords coordinate coordinates gps wgs 84
    4326 deg degree degrees decimal dec dd`,
  date: "date dates dat dt day month datum fecha data jour dia tag дата 日期",
  clock: "time tm hhmm clock zeit uhrzeit tijd hora heure ora время 时间",
  moment: "datetime timestamp ts dttm dtm epoch unix when zeitstempel zeitpunkt horodatage",
  filler: "at on of the and de utc gmt local iso ms millis",
  /** The event itself. */
  event: `event occ occur occurred occured occurrence incident crash accident collision offense offence crime
    observed observation obs acq acquisition sighting fix`,
  start: "pickup pu start started starting begin began origin orig from fr depart departure departed source src",
  end: "dropoff end ended ending destination dest finish finished arrival arrive arrived",
  /** The end of a trip, but only in a table that also has a start. */
  weakEnd: "do stop stopped to last",
  /** When the event became known. */
  recorded: `created create creation reported report rptd rpt received open opened requested request call submitted
    recorded logged dispatch dispatched notified`,
  /** What happened to the record afterwards, or long before. */
  upkeep: `updated update modified edited edit changed closed close closure resolved resolution completed completion due
    target deadline expected expires expiry expiration added inserted loaded load ingested imported exported extracted
    processed published posted uploaded scraped cleared clearance status birth dob`,
  duration: "duration elapsed response travel wait waiting total trip ride delay length secs seconds mins minutes",
};

export type Sense = keyof typeof VOCABULARY;

const SENSES = new Map(
  Object.entries(VOCABULARY).flatMap(([sense, words]) =>
    words.split(/\s+/).map((word): [string, Sense] => [word, sense as Sense]),
  ),
);

/** Words that are written with no break before or after them: `starttime`, `DATEADDED`, `pickuplat`, `xcoord`. */
const GLUED = [
  /^(.+?)(datetime|timestamp|date|time|longitude|latitude|location|long|lon|lng|lat|coord)$/,
  /^(datetime|timestamp|date|time|longitude|latitude|coord|pickup|dropoff)(.+)$/,
  /^(lat|long|lon|lng)(dd|deg|dec|wgs|gps)$/,
  /^(.*(?:location|zone))(id)$/,
];

/** A name in lower-case words, without accents: `PULocationID` is pu, location, id. */
export function wordsOf(name: string): string[] {
  const spaced = unaccented(name.slice(0, 200))
    .replace(/location/g, " $&")
    .replace(/([a-z])(?=[A-Z\d])|([A-Z])(?=[A-Z][a-z]|\d)|(\d)(?=[A-Za-z])/g, "$& ")
    .toLowerCase()
    .replace(/(pick|drop|time)[ _.-]+(up|off|stamp)(?![a-z])/g, "$1$2");
  return spaced.split(/[^a-z\d\u00c0-\uffff]+/).flatMap(unglued);
}

function unaccented(name: string): string {
  return /[\u00c0-\u036f]/.test(name) ? name.normalize("NFD").replace(/[\u0300-\u036f]/g, "") : name;
}

function unglued(word: string): string[] {
  if (word === "") return [];
  if (SENSES.has(word)) return [word];
  for (const form of GLUED) {
    const parts = form.exec(word);
    if (parts) return parts.slice(1).flatMap(unglued);
  }
  return [word];
}

export function senseOf(word: string): Sense | undefined {
  return SENSES.get(word);
}

export function says(words: string[], ...senses: Sense[]): boolean {
  return words.some((word) => senses.includes(SENSES.get(word) as Sense));
}

const NEUTRAL: Sense[] = ["lon", "lat", "x", "y", "place", "date", "clock", "moment", "filler"];

/** The words that say which place or time is meant: `pickup` in `pickup_longitude`. */
export function qualifiersOf(words: string[]): string[] {
  return words.filter((word) => !says([word], ...NEUTRAL));
}

/** What a place or a time is of, from the least likely to be the event's own to the most. */
export const STANDINGS = ["upkeep", "end", "other", "recorded", "start", "plain", "event"] as const;
export type Standing = (typeof STANDINGS)[number];

/** A first occurrence is the event's start, and a first response is not. */
export function isStart(words: string[]): boolean {
  return says(words, "start") || (words.includes("first") && says(words, "event"));
}

export function isHours(words: string[]): boolean {
  return words.at(-1) === "hour" || words.at(-1) === "hr";
}

/** `hasStart` is whether any column of the table names a start. Without one, `stop_date` is no trip's end. */
export function standingOf(words: string[], hasStart: boolean): Standing {
  if (says(words, "upkeep")) return "upkeep";
  if (says(words, "end") || (hasStart && says(words, "weakEnd") && !isStart(words))) return "end";
  if (isStart(words)) return "start";
  if (says(words, "recorded")) return "recorded";
  if (says(words, "event") || (words.includes("action") && says(words, "lon", "lat"))) return "event";
  return words.length > 0 && qualifiersOf(words).length === 0 ? "plain" : "other";
}
