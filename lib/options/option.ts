import * as z from "zod/mini";

/** How a setting appears as a flag. */
export interface Flag {
  /** The placeholder of its value in `--help`. A switch has none. */
  value?: string;
  help: string;
  /** What a valid value is, to follow "Give". */
  expects: string;
  /**
   * The value names a file or inputs, which `--cloud` must upload and a function must be allowed to read. Where only some
   * values do, this tells which.
   */
  locations?: true | ((value: string) => boolean);
  /** The flag may be given again. With "several", one may also be followed by several values. */
  repeats?: "each" | "several";
}

const flags = new WeakMap<object, Flag>();

export function option<Schema extends z.ZodMiniType>(schema: Schema, flag: Flag): Schema {
  flags.set(schema, flag);
  return schema;
}

export function flagOf(schema: object): Flag {
  return flags.get(schema) as Flag;
}

/** `splitSize` as `--split-size`. */
export function flagName(setting: string): string {
  return `--${setting.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** A value as code gives it, or as the text of a flag. `parse` returns undefined for one that is wrong. */
export function parsed<In, Out>(parse: (value: In) => Out | undefined): z.ZodMiniType<Out, In> {
  const convert = z.transform((value: In, context) => {
    const result = value === undefined ? undefined : parse(value);
    if (result === undefined) context.issues.push({ code: "custom", input: value });
    return result as Out;
  });
  return z.pipe(z.custom<In>(), convert);
}

/** Text that is checked here and kept as it was written. */
export function checked<T extends string | number>(parse: (value: unknown) => unknown): z.ZodMiniType<T, T> {
  return parsed((value: T) => (parse(value) === undefined ? undefined : value));
}

export function choice<const Values extends readonly string[]>(
  values: Values,
  aliases: Record<string, Values[number]> = {},
): z.ZodMiniType<Values[number], Values[number]> {
  return parsed((value: Values[number]) => {
    const text = String(value).toLowerCase();
    return values.includes(text) ? text : Object.hasOwn(aliases, text) ? aliases[text] : undefined;
  });
}

export function toggle(): z.ZodMiniPrefault<z.ZodMiniBoolean<boolean>> {
  return z.prefault(z.boolean(), false);
}

export function number(fits: (value: number) => boolean): z.ZodMiniType<number, number> {
  return parsed((value: number) => {
    const result = toNumber(value);
    return result !== undefined && fits(result) ? result : undefined;
  });
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): z.ZodMiniType<number, number> {
  return number((value) => Number.isInteger(value) && value >= least && value <= most);
}

export function text(): z.ZodMiniType<string, string> {
  return parsed((value: string) => (typeof value === "string" && value !== "" ? value : undefined));
}

/** One input or several. */
export function inputs(): z.ZodMiniType<string[], string | readonly string[]> {
  return parsed((value: string | readonly string[]) => {
    const all: unknown[] = Array.isArray(value) ? value : [value];
    return all.length > 0 && all.every((input) => typeof input === "string" && input !== "")
      ? (all as string[])
      : undefined;
  });
}

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function toNumber(value: unknown): number | undefined {
  // Coordinates that were copied from a web page often have a typeset minus.
  const text = typeof value === "string" ? value.trim().replace("\u2212", "-") : "";
  const result = DECIMAL.test(text) ? Number(text) : value;
  return typeof result === "number" && Number.isFinite(result) ? result : undefined;
}

/** Exactly `count` numbers, from an array or from text with commas. */
export function toNumbers(value: unknown, count: number): number[] | undefined {
  const parts: unknown = typeof value === "string" ? value.split(",") : value;
  if (!Array.isArray(parts) || parts.length !== count) return undefined;
  const numbers = parts.map(toNumber);
  return numbers.every((part) => part !== undefined) ? numbers : undefined;
}

/** Options by name. */
export type Shape = Record<string, z.ZodMiniType>;
/** Their values as a caller gives them. */
export type Given<S extends Shape> = z.input<z.ZodMiniObject<S, z.core.$strict>>;
/** Their values after defaults. They are JSON, and parse to themselves. */
export type InForce<S extends Shape> = z.output<z.ZodMiniObject<S, z.core.$strict>>;

export const isSwitch = { expects: "true or false" };
