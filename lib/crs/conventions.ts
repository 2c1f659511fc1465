/** Which systems data is usually published in, and what the words in a table say of its system. */
import type { Town } from "../towns.ts";
import type { EpsgSystem } from "./epsg.ts";

/** National and city grids in daily use, and Web Mercator. */
const USUAL = new Set([
  3857, 27700, 29902, 29903, 2157, 28992, 31370, 3812, 2169, 2154, 27572, 2056, 21781, 25829, 25830, 25831, 25832,
  25833, 31466, 31467, 31468, 31256, 31287, 3416, 3003, 3004, 3763, 3006, 3011, 3067, 3879, 3301, 3059, 3346, 2180,
  2177, 2178, 5514, 23700, 3844, 3765, 3794, 2100, 3057, 2039, 2193, 3414, 2326, 3826, 5179, 5186, 6677, 6674, 2263,
  3435, 2229, 2227, 2272, 2249, 26986, 26985, 2248, 2926, 2285, 2913, 2277, 2278, 2276, 2232, 2240, 2230, 2223, 2264,
  2236, 2952, 32188, 3005, 3310, 5070, 3035, 9377, 3116,
]);

/** The datums of today's surveys, by the start of a system's name. */
const MODERN =
  /^(?:WGS 84|ETRS89|NAD83|GDA94|GDA2020|SIRGAS 2000|SWEREF99|RGF93 v1|JGD2011|NZGD2000|Hartebeesthoek94|POSGAR 2007) \//;
const ZONED = /UTM zone|MGA zone/;

/** The logarithm of how often a system is met. */
export function popularityOf({ code, name }: EpsgSystem): number {
  if (USUAL.has(code)) return 6;
  if (!MODERN.test(name)) return /^(?:NAD83\(|ED50 \/ UTM|SAD69 \/ UTM|NAD27)/.test(name) ? 1 : 0;
  // Where a region has its own datum, its zones are published on that.
  if (ZONED.test(name)) return name.startsWith("WGS 84") ? 4 : 5;
  return /\(ft(?:US)?\)/.test(name) ? 4.5 : 2.5;
}

export function isCommon(system: EpsgSystem): boolean {
  return popularityOf(system) >= 4;
}

/** Words in a column's or a file's name, and the names of the systems that they point to. */
const SYSTEM_WORDS: [RegExp, RegExp][] = [
  [/utm/, ZONED],
  [/\b(?:mga|gda)/, /MGA zone/],
  [/\b(?:osgr|osgb|bng|os|grid ref\w*)\b/, /British National Grid/],
  [/\b(?:itm|irish)\b/, /Irish|Israel/],
  [/\b(?:rd|rdx|rdy)\b/, /RD New/],
  [/\b(?:lv|ch 1903|mn 95|chlv)\b/, /LV95|LV03/],
  [/\b(?:lambert|lamb|l 93|rgf)\b/, /Lambert/],
  [/\b(?:gk|gauss|rechtswert|hochwert)\b/, /Gauss|GK/],
  [/\b(?:state ?plane|spcs?|ft|feet)\b/, /\(ft/],
  [/\bmtm\b/, /MTM/],
  [/\bnztm\b/, /New Zealand Transverse/],
  [/\bsvy\b/, /SVY21/],
  [/\bsweref\b/, /SWEREF/],
  [/\betrs\b/, /ETRS89/],
  [/\bed 50\b/, /ED50/],
  [/\b(?:mercator|merc|webmercator)\b/, /Pseudo-Mercator/],
];

/** Words in a column's name, and the countries whose tables have them. */
const COUNTRY_WORDS: [RegExp, RegExp][] = [
  [/\b(?:eastings?|northings?)\b/, /GB|IE|AU|NZ|HK|SG|IM/],
  [/\b(?:coordenada|este|norte|fecha)\b/, /ES|MX|AR|CL|CO|PE|UY|EC|BO|PY|VE|CR|GT|PT|BR/],
  [/\b(?:rechtswert|hochwert|ostwert|nordwert|koordinate|jahr|unfall\w*|strasse)\b/, /DE|AT|CH/],
  [/\b(?:coordonnees?|commune|annee|heure|arrondissement)\b/, /FR|BE|CH|LU|CA/],
  [/\b(?:coordinaat|gemeente|jaar|straat)\b/, /NL|BE/],
  [/\b(?:comune|anno|giorno)\b/, /IT|CH/],
  [/\b(?:precinct|zip|zipcode|offense|neighborhood|beat)\b/, /US/],
  [/\b(?:neighbourhood|offence|postcode)\b/, /GB|CA|AU|NZ|IE/],
];

/** In lower case, without accents, and with one space around each word. */
export function spaced(text: string): string {
  const plain = text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z])(?=[A-Z])|([A-Za-z])(?=\d)|(\d)(?=[A-Za-z])/g, "$& ");
  return ` ${plain
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean)
    .join(" ")} `;
}

/** A table's words, each as `spaced` gives them. */
export interface Words {
  /** Of the file, and of the columns that hold the coordinates. */
  own: string;
  /** Of every column. */
  columns: string;
  /** Some of its text. */
  values: string;
}

/** The logarithm of how much likelier a table's names make a system. */
export function supportForSystem({ code, name }: EpsgSystem, { own, values }: Words): number {
  const isCoded = own.includes(` ${code} `) && (code > 2100 || own.includes(` epsg ${code} `));
  if (isCoded || values.includes(` epsg ${code} `)) return 12;
  return SYSTEM_WORDS.some(([word, system]) => word.test(own) && system.test(name)) ? 4 : 0;
}

/** The same for the town in which a system would put the data. */
export function supportForTown({ name, country }: Town, { own, columns, values }: Words): number {
  const wanted = spaced(name.replace(/ City$/, ""));
  const naming = wanted.length < 6 ? 0 : own.includes(wanted) ? 6 : values.includes(wanted) ? 3 : 0;
  return naming + (COUNTRY_WORDS.some(([word, countries]) => word.test(columns) && countries.test(country)) ? 2 : 0);
}
