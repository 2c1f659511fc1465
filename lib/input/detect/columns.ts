import { InputError } from "../../errors.ts";
import type { Columns, Needs, ReadSettings, Table, ValueFormat } from "../table.ts";
import type { Place } from "./coordinates.ts";
import { withLaterDays } from "./date-pieces.ts";
import { isAnyNumber, judgeNumbers, settleNumbers, unformatCoordinates } from "./number-forms.ts";
import { ownPlaceFirst, ownTimeFirst } from "./partitions.ts";
import { choosePlace } from "./place.ts";
import { holdsPlaceholders } from "./placeholders.ts";
import {
  columnOf,
  type Evidence,
  type Field,
  fieldsOf,
  flaggedField,
  isVacant,
  requireKind,
  type Sampled,
  shown,
} from "./sample.ts";
import { chooseTime } from "./time.ts";

export interface Wanted {
  needs: Needs;
  settings: ReadSettings & { zones?: string; mask?: string };
}

export interface Choice {
  columns: Columns;
  /** All but the order of day and month, which may take other tables to settle. */
  values: ValueFormat;
  crs: Table["crs"];
  evidence: Evidence;
}

/** A choice whose system is still open. */
type Draft = Omit<Choice, "crs"> & Pick<Place, "coordinates">;

/** How many values of each column a wider sample looks for. */
const VALUES_WANTED = 20;

/** Chooses from the first sample if that shows values in every chosen column, and from a wider one if not. */
export async function chooseColumns(sampled: Sampled, wanted: Wanted): Promise<Choice> {
  const { coordinates, ...choice } = await chooseFromSample(sampled, wanted);
  if (!coordinates) return { ...choice, crs: undefined };
  const { chooseSystem } = await import("./system.ts");
  return { ...choice, crs: await chooseSystem(choice.evidence, coordinates, wanted.needs.degrees) };
}

async function chooseFromSample(first: Sampled, wanted: Wanted): Promise<Draft> {
  const isOpen = wanted.needs.time && wanted.settings.time === undefined;
  const sampled = isOpen ? { ...first, rows: await withLaterDays(first) } : first;
  try {
    const choice = choose(sampled, wanted, false);
    const isShown = ({ cells }: Field) => !cells.every(isVacant);
    if (chosenFields(choice.evidence, choice.columns).every(isShown)) return choice;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return choose({ ...sampled, rows: await widened(sampled) }, wanted, true);
}

/** The sample's rows, and those further on that give a value to a column short of them. */
async function widened({ names, rows, moreRows }: Sampled): Promise<string[][]> {
  const lacking = new Map(names.map((_, index) => [index, VALUES_WANTED]));
  function helps(row: string[]): boolean {
    const filled = [...lacking].filter(([index]) => !isVacant(row[index] ?? ""));
    for (const [index, count] of filled) {
      if (count > 1) lacking.set(index, count - 1);
      else lacking.delete(index);
    }
    return filled.length > 0;
  }
  for (const row of rows) helps(row);
  const all = [...rows];
  for await (const row of lacking.size > 0 && moreRows ? moreRows() : []) {
    if (helps(row)) all.push(row);
    if (lacking.size === 0 || all.length >= 50 * VALUES_WANTED) break;
  }
  return all;
}

function choose(sampled: Sampled, { needs, settings }: Wanted, thorough: boolean): Draft {
  const { name, hasHeader, geometry } = sampled;
  const evidence: Evidence = {
    name,
    hasHeader,
    geometry,
    fields: fieldsOf(sampled),
    settings,
    wholeDays: needs.wholeDays ?? false,
    thorough,
    warnings: [],
  };
  const textual = (fields: Field[]) => fields.filter(({ index }) => !sampled.typed?.has(index));
  const formatted = unformatCoordinates(evidence, sampled.typed, () => commaLead(textual(evidence.fields), isSure));
  const place = ownPlaceFirst(evidence, (some) => choosePlace(some, needs));
  const placeFields = chosenFields(evidence, place.columns);
  const time = needs.time ? ownTimeFirst(evidence, (some) => chooseTime(some, placeFields)) : undefined;
  const columns: Columns = { ...place.columns, ...time?.columns };
  if (settings.weight !== undefined) {
    const weight = flaggedField(evidence, "--weight", settings.weight);
    requireKind(evidence, weight, "a number", isAnyNumber);
    columns.weight = columnOf(weight, "named by --weight");
  }
  const { lon, lat, point, weight, zone } = columns;
  for (const axis of [lon, lat]) if (axis && formatted.has(axis.index)) axis.numbers = formatted.get(axis.index);
  const lead = lon?.numbers
    ? lon.numbers.decimalComma
      ? 1
      : -1
    : leadOfCommas({
        coordinates: textual(chosenFields(evidence, { lon, lat, point })),
        amounts: textual(
          chosenFields(evidence, {
            weight,
            zone,
            time: time?.form.epoch || time?.form.dayNumbers ? columns.time : undefined,
          }),
        ),
        all: textual(evidence.fields),
      });
  const decimalComma = lead > 0;
  const [weights] = textual(chosenFields(evidence, { weight }));
  if (weight && weights) {
    const subject = `${shown(weight.name)} of ${name}`;
    const { form, warnings } = settleNumbers(
      judgeNumbers(weights.values),
      { decimalComma, isShown: lead !== 0 },
      subject,
    );
    if (form) weight.numbers = form;
    evidence.warnings.push(...warnings);
  }
  const values: ValueFormat = {
    decimalComma,
    pointOrder: place.pointOrder,
    timezone: settings.timezone,
    ...time?.form,
  };
  return { columns, values, coordinates: place.coordinates, evidence };
}

function chosenFields({ fields }: Evidence, columns: Columns): Field[] {
  return Object.values(columns).flatMap((column) => fields.find(({ index }) => index === column?.index) ?? []);
}

const MARKED = /^[-+\u2212]?\d*([.,])\d+(?:e[-+]?\d+)?$/i;
/** 1,234 and 1.234 may be thousands as well as fractions. */
const DOUBTFUL = /^[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}$/;

function isSure(value: string): boolean {
  return !DOUBTFUL.test(value);
}

/** How many more of the values that count have a decimal comma than a point. */
function commaLead(fields: Field[], counts: (value: string) => boolean): number {
  const marks = fields.flatMap(({ values }) => values.filter(counts).map((value) => MARKED.exec(value)?.[1]));
  return marks.filter((mark) => mark === ",").length - marks.filter((mark) => mark === ".").length;
}

/** By the coordinates if they show a mark, then by the other numbers that are read, then by any. */
function leadOfCommas({ coordinates, amounts, all }: Record<"coordinates" | "amounts" | "all", Field[]>): number {
  const isKnown = (value: string) => !holdsPlaceholders(value);
  return commaLead(coordinates, isKnown) || commaLead(amounts, isSure) || commaLead(all, isSure);
}
