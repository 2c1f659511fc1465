/** What the words in a column's name mean. They are words of the language, not the headers of particular data sets. */

const VOCABULARY = {
  lon: `lon long lng lngt longitude longitudes longtitude longitud longitudine lange laenge langengrad laengengrad
    lengtegraad долгота 经度 経度 經度 경도`,
  lat: "lat latitude latitudes lattitude latitud latitudine breite breitengrad breedtegraad широта 纬度 緯度 위도",
  x: "x easting eastings east rechtswert ostwert este leste oost ost",
  y: "y northing northings north hochwert nordwert norte noord nord",
  /** Says that a column holds a place, and no more. */
  place: `location loc position pos point pt geo geom geometry wkt shape coord coords coordinate coordinates gps wgs 84
    4326 deg degree degrees decimal dec dd coordenada coordenadas koordinate koordinaten koord coordonnee coordonnees
    coordinata coordinaat coor utm gcs`,
  date: "date dates dat dt day month datum fecha data jour dia tag дата 日期 日付 날짜 일자 tarih tanggal dato",
  clock: `time tm hhmm hhmmss hrmn clock zeit uhrzeit tijd tijdstip hora horario heure horaire ora orario godzina
    klokkeslett klockslag kellonaika saat время 时间 時間 時刻 시간 시각`,
  moment: "datetime timestamp ts dttm dtm epoch unix when zeitstempel zeitpunkt horodatage 日時 일시",
  filler: "at on of the and de utc gmt local iso ms millis",
  /** The event itself. */
  event: `event occ occur occurred occured occurrence incident crash accident collision offense offence crime
    observed observation obs acq acquisition sighting fix 发生 発生 발생`,
  start: "pickup pu start started starting begin began origin orig from fr depart departure departed source src",
  end: "dropoff end ended ending destination dest finish finished arrival arrive arrived",
  /** The end of a trip, but only in a table that also has a start. */
  weakEnd: "do stop stopped to last",
  /** When the event became known. */
  recorded: `reported report rptd rpt received open opened requested request call submitted recorded logged dispatch
    dispatched notified`,
  /** When the record was made. That is housekeeping, unless the record is a case that is later closed. */
  created: `created create creation entered erstellt erstellung angelegt creado creacion criado criacao creazione cree
    aangemaakt создания 创建 作成`,
  /** What became of the event. */
  later: `closed close closure resolved resolution completed completion due target deadline expected expires expiry
    expiration cleared clearance`,
  /** Housekeeping: what was done to the record. A person's birth is no nearer to the event. */
  upkeep: `updated update upd modified modification modif edited edit changed revised added inserted insert loaded load
    ingested ingest ingestion imported exported extracted processed published posted uploaded upload scraped indexed
    interpreted parsed crawled harvested fetched retrieved downloaded refreshed refresh synced sync etl archived
    export import extract snapshot asof digitized georeferenced identified status birth dob geandert geaendert anderung aenderung aktualisiert
    aktualisierung modificado modificacion actualizado actualizacion atualizado atualizacao modificacao alteracao maj
    mise modifie modifica aggiornamento aggiornato gewijzigd bijgewerkt обновления изменения 更新 修改 수정`,
  duration: `duration dur elapsed response travel wait waiting total trip ride delay length secs seconds mins minutes lap
    pace processing split moving idle dwell spent runtime uptime downtime exposure dauer fahrzeit laufzeit wartezeit duree
    duracion duracao durata duur длительность 时长`,
};

export type Sense = keyof typeof VOCABULARY;

const SENSES = new Map(
  Object.entries(VOCABULARY).flatMap(([sense, words]) =>
    words.split(/\s+/).map((word): [string, Sense] => [word, sense as Sense]),
  ),
);

/** Words that are written with no break before or after them: `starttime`, `DATEADDED`, `pickuplat`, `xcoord`. */
const GLUED = [
  /^(coordenada|koordinate)([xy])$/,
  /^(.+?)(datetime|timestamp|date|time|longitude|latitude|location|long|lon|lng|lat|coord)$/,
  /^(datetime|timestamp|date|time|longitude|latitude|coord|pickup|dropoff)(.+)$/,
  /^([xy])(gcs|wgs|utm|gps|pos|coor[a-z]*|koord[a-z]*)(wgs)?$/,
  /^(utm|pos|koord)([xy])$/,
  /^(lat|long|lon|lng)(dd|deg|dec|wgs|gps)$/,
  /^(.*(?:location|zone))(id)$/,
  /^(last)(.+ed|update|edit)$/,
  /^(created|updated|modified)(at|on)$/,
  /^(.{4,}?)s?(datum|uhrzeit|dauer)$/,
  /^(.+?)(日期|时间|時間|日時|時刻|日付|일시|일자|시간|시각)$/,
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
    if (parts) return parts.slice(1).flatMap((part = "") => unglued(part));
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
export const STANDINGS = ["upkeep", "later", "created", "end", "other", "recorded", "start", "plain", "event"] as const;
export type Standing = (typeof STANDINGS)[number];

/** A first occurrence is the event's start, and a first response is not. */
function isStart(words: string[]): boolean {
  return says(words, "start") || (words.includes("first") && says(words, "event"));
}

const HOUR = /^(?:hour|hr|hh|hora|heure|ora|u?stunde|uur|godzina|godz|hodina|timme|tunti|час|时|時)$/;
const MINUTE = /^(?:u?minute|min|mn|minuto|minuut|minuta|minutt?|minuutti|минута|分)$/;
const SECOND = /^(?:second|sec|ss|sekunde?|seconde|segundo|secondo|sekunda|sekunti|секунда|秒)$/;
const YEAR = /^(?:i?year|yr|yy|yyyy|u?jahr|annee|an|ano|anio|anyo|anno|jaar|rok|a?ar|vuosi|год|年|年份|년)$/;
const MONTH =
  /^(?:i?month|mon|mo|mm|mnth|u?monat|mois|mes|mese|maand|miesiac|mesic|maa?ned|manad|kuukausi|месяц|月|月份|월)$/;
const DAY = /^(?:i?day|dd|dy|u?tag|jour|dia|giorno|dag|dzien|den|paiva|день|число|日|일)$/;
const DAY_OF_YEAR = /^(?:doy|yday|jday|julian)$/;
const IN_YEAR = [DAY, DAY_OF_YEAR, /^(?:week|quarter)$/];
const WEEKDAY = /day (?:of )?week|week ?day|dia (?:da |de )?(?:la )?semana|jour (?:de )?(?:la )?semaine/;

const UNITS = {
  year: YEAR,
  month: MONTH,
  day: DAY,
  dayOfYear: DAY_OF_YEAR,
  hour: HOUR,
  minute: MINUTE,
  second: SECOND,
};
export type Unit = keyof typeof UNITS;

/** The piece of a time that a word names. */
export function unitOfWord(word: string): Unit | undefined {
  return (Object.keys(UNITS) as Unit[]).find((unit) => UNITS[unit].test(word));
}

export function isUnitWord(word: string): boolean {
  return unitOfWord(word) !== undefined || IN_YEAR.some((unit) => unit.test(word));
}

/** The year in which a person was born or a thing was made is no event's. */
export function isOfThing({ words, standing }: { words: string[]; standing: Standing }): boolean {
  return standing === "upkeep" || words.some((word) => /^(?:built|model|veh|vehicle|born)$/.test(word));
}

/** Such as `hour`, `crash_hr` or `hour_of_day`. */
export function isHours(words: string[]): boolean {
  return HOUR.test(words.at(-1) ?? "") || (HOUR.test(words[0] ?? "") && !says(words, "duration"));
}

export function isYear(words: string[]): boolean {
  return words.some((word) => YEAR.test(word));
}

export function isMonth(words: string[]): boolean {
  return words.some((word) => MONTH.test(word));
}

/** A month, a week, a day or a quarter. */
export function isPartOfYear(words: string[]): boolean {
  return (
    isMonth(words) || (words.some((word) => IN_YEAR.some((unit) => unit.test(word))) && !WEEKDAY.test(words.join(" ")))
  );
}

/** The words that say which time is meant: `crash` in `crash_date`, `crash_hour` and `crash_year`. */
export function stemOf(words: string[]): string {
  return qualifiersOf(words)
    .filter((word) => !isUnitWord(word))
    .join();
}

/** Each column's standing, from the words of all the table's names. */
export function standingsOf(names: string[][]): Standing[] {
  // Without a start, `stop_date` is no trip's end.
  const hasStart = names.some(isStart);
  // What is closed or ends was opened when it was created, as a service request is.
  const hasEnd = names.some((words) => says(words, "later", "end"));
  return names.map((words) => {
    if (says(words, "upkeep") || /\bas of\b/.test(words.join(" "))) return "upkeep";
    if (says(words, "later")) return "later";
    if (says(words, "end") || (hasStart && says(words, "weakEnd") && !isStart(words))) return "end";
    if (isStart(words)) return "start";
    if (says(words, "recorded")) return "recorded";
    if (says(words, "created")) return hasEnd || says(words, "event") ? "recorded" : "created";
    if (says(words, "event") || (words.includes("action") && says(words, "lon", "lat"))) return "event";
    return words.length > 0 && qualifiersOf(words).length === 0 ? "plain" : "other";
  });
}

/** Whether a name speaks of the event itself or of its start. */
export function isOwn(standing: Standing): boolean {
  return standing === "start" || standing === "plain" || standing === "event";
}

/** Whether a name speaks of the record, or of what came after the event. */
export function isAside(standing: Standing): boolean {
  return standing === "upkeep" || standing === "later" || standing === "created";
}

/** Whether a column is named like a time, as `pickup_datetime` and `started_at` are. */
export function isNamedLikeTime(words: string[]): boolean {
  const isNamed = says(words, "date", "clock", "moment") || /^(?:at|on)$/.test(words.at(-1) ?? "");
  return isNamed && (!says(words, "duration") || says(words, "start", "end"));
}
