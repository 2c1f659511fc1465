import { InputError } from "../../errors.ts";
import { toNumber } from "../../options/option.ts";
import { listed, listedBriefly, quoted } from "../../util/words.ts";
import { idText, type ZoneId } from "./ids.ts";
import type { AboutZones, SharedIds } from "./zone.ts";

/** The settings that say which property identifies a zone. */
export interface Naming {
  zoneId?: string;
  zoneName?: string;
  /** A property of the same name as the events' id column is the likeliest match for it. */
  zoneColumn?: string;
}

export interface Labelled {
  /** Its place in the file, from 1. */
  number: number;
  id: unknown;
  properties: Record<string, unknown>;
}

interface Labelling extends Pick<AboutZones, "idProperty" | "numbered" | "candidates" | "shared"> {
  /** One for each feature. */
  labels: { id: ZoneId | undefined; name: string }[];
}

// Best first, as `simplified`. A shapefile cuts names to ten characters, and "location_id" to "location_i".
const ID_NAMES = [/^locationid?$/, /^zoneid$/, /^id$/, /^geoid\d*$/];
const NAME_NAMES = [/^name$/, /^zone(name)?$/, /^(label|title|neighbou?rhood|nom|nombre|nome|naam)$/, /^name/, /name$/];
const CANDIDATES_SHOWN = 20;
const NAMES_SHOWN = 3;

/** Chooses each feature's id and name. */
export function labelFeatures(features: Labelled[], file: string, naming: Naming): Labelling {
  const { zoneId, zoneName, zoneColumn } = naming;
  const filled = new Map<string, number>();
  for (const { properties } of features) {
    for (const [key, value] of Object.entries(properties)) {
      if (toId(value) !== undefined) filled.set(key, (filled.get(key) ?? 0) + 1);
    }
  }
  const keys = [...filled.keys()];
  const haveIds = features.every(({ id }) => toId(id) !== undefined);
  const candidates = haveIds && !named(keys, "id") ? [...keys, "id"] : keys;
  const complete = keys.filter((key) => filled.get(key) === features.length);
  const idProperty =
    zoneId === undefined
      ? ((zoneColumn && named(keys, zoneColumn)) ?? fitting(complete, ID_NAMES) ?? fitting(keys, ID_NAMES.slice(0, 1)))
      : named(keys, zoneId);
  if (zoneId !== undefined && !named(candidates, zoneId)) {
    throw new InputError(`The zones in ${file} have no property ${quoted(zoneId)}.`, chooseIdRemedy(candidates));
  }
  if (zoneName !== undefined && !named(keys, zoneName)) {
    const shown = listedBriefly(
      keys.map((key) => quoted(key, 40)),
      CANDIDATES_SHOWN,
    );
    const remedy = keys.length > 0 ? `Give --zone-name one that they have: ${shown}.` : "Leave out --zone-name.";
    throw new InputError(`The zones in ${file} have no property ${quoted(zoneName)}.`, remedy);
  }
  const numbered = idProperty === undefined && !haveIds;
  const nameProperty = zoneName === undefined ? fitting(keys, NAME_NAMES) : named(keys, zoneName);
  const nameOf = nameProperty
    ? ({ properties }: Labelled) => String(toId(properties[nameProperty]) ?? "")
    : likeliestName(
        features,
        keys.filter((key) => key !== idProperty),
        numbered,
      );
  const labels = features.map((feature) => ({
    id: toId(idProperty === undefined ? (haveIds ? feature.id : feature.number) : feature.properties[idProperty]),
    name: nameOf(feature),
  }));
  const columnOf = (key: string): Column =>
    features.map(({ id, properties }) => toId(filled.has(key) ? properties[key] : id));
  const ids = labels.map(({ id }) => id);
  const shared = findSharedIds(ids, { nameProperty, candidates, columnOf });
  return { labels, idProperty, numbered, candidates, shared };
}

/** Such as `LAD23NM` or `nom_commune`. */
const NAME_LIKE = /nm$|name|nam$|^(?:nom|nazwa|navn|namn|nimi|bezeichnung|gen$)/;
/** What a program keeps of its own features. */
const BOOKKEEPING =
  /^(?:(?:ogc)?fid|objectid\d*|gid|oid|cartodbid|globalid|folder|description|altitudemode)$|area|leng|stroke|fill|style/;
/** Words, and not a code, a link or a time. */
const WORDS = /^(?!https?:|#|\{|\d{4}-\d\d)(?=.*(?:\p{L}{3}|\p{Lo}))[^<>]{1,80}$/u;

/**
 * Where no property is called a name: the one of words that tells most zones apart. Zones that are only numbered by
 * their order take a code of their own for a name, as `Precinct 14`, so that the two are not confused.
 */
function likeliestName(features: Labelled[], keys: string[], numbered: boolean): (feature: Labelled) => string {
  const judged = keys
    .filter((key) => !BOOKKEEPING.test(simplified(key)))
    .map((key) => {
      const values = features.flatMap(({ properties }) => toId(properties[key]) ?? []);
      const isWords =
        2 * values.filter((value) => typeof value === "string" && WORDS.test(value)).length > features.length;
      const isCodes = values.every((value) => /^[\w-]{1,20}$/.test(String(value)));
      return { key, isWords, isCodes, distinct: new Set(values).size, isNamed: NAME_LIKE.test(simplified(key)) };
    });
  const [words] = judged
    .filter(({ isWords, distinct }) => isWords && 2 * distinct > features.length)
    .sort((a, b) => Number(b.isNamed) - Number(a.isNamed) || b.distinct - a.distinct);
  if (words) return ({ properties }) => String(toId(properties[words.key]) ?? "");
  const code = judged.find(({ isCodes, distinct }) => numbered && isCodes && distinct === features.length);
  return ({ properties }) => (code ? `${code.key} ${properties[code.key]}` : "");
}

/** One property of every feature. */
type Column = (ZoneId | undefined)[];

interface Properties {
  nameProperty: string | undefined;
  candidates: string[];
  columnOf(key: string): Column;
}

/** Where no property is known to hold names, any words that differ within a zone are taken for them. */
function findSharedIds(ids: Column, { nameProperty, candidates, columnOf }: Properties): SharedIds | undefined {
  if (new Set(ids.map((id) => idText(id ?? ""))).size === ids.length) return undefined;
  for (const key of nameProperty ? [nameProperty] : candidates) {
    const names = columnOf(key).map((name) => (nameProperty || toNumber(name) === undefined ? name : undefined));
    const clashes = clashesOf(ids, names);
    if (clashes.length === 0) continue;
    const working = candidates.flatMap((candidate) => {
      const values = columnOf(candidate);
      const joinsOthers = clashesOf(values, ids).length > 0 || clashesOf(values, names).length > 0;
      if (values.includes(undefined) || joinsOthers) return [];
      // The fewer zones, the fewer are cut into their pieces. An area tells features apart too, but is no id.
      const likeness = /(?:id|code)$/i.test(candidate) ? 0 : candidate === key ? 1 : 2;
      return [{ candidate, zones: new Set(values).size, likeness }];
    });
    const [best] = working.sort((a, b) => a.zones - b.zones || a.likeness - b.likeness);
    const [[id, its]] = clashes;
    return { count: clashes.length, id, names: [...its].slice(0, NAMES_SHOWN), betterId: best?.candidate };
  }
  return undefined;
}

/** The keys that come with more than one value. */
function clashesOf(keys: Column, values: Column): [key: string, values: Set<string>][] {
  const groups = new Map<string, Set<string>>();
  keys.forEach((key, index) => {
    const value = values[index];
    if (key === undefined || value === undefined) return;
    groups.set(idText(key), (groups.get(idText(key)) ?? new Set<string>()).add(idText(value)));
  });
  return [...groups].filter(([, group]) => group.size > 1);
}

export function chooseIdRemedy(candidates: string[]): string {
  if (candidates.length === 0) return "Give each zone a property that holds its id, and name it with --zone-id.";
  const shown = candidates.slice(0, CANDIDATES_SHOWN).map((candidate) => quoted(candidate, 40));
  if (candidates.length > CANDIDATES_SHOWN) shown.push("another");
  return `Name the zones' id property with --zone-id: ${listed(shown, "or")}.`;
}

function toId(value: unknown): ZoneId | undefined {
  return typeof value === "number" || (typeof value === "string" && value.trim() !== "") ? value : undefined;
}

function simplified(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, "");
}

function named(keys: string[], name: string): string | undefined {
  return keys.includes(name) ? name : keys.find((key) => simplified(key) === simplified(name));
}

function fitting(keys: string[], patterns: RegExp[]): string | undefined {
  return patterns.flatMap((pattern) => keys.filter((key) => pattern.test(simplified(key))))[0];
}
