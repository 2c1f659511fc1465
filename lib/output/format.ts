import type { Result } from "../result.ts";
import { presentationOf } from "../settings/schema.ts";
import { csvEncoder } from "./csv.ts";
import { bareEncoder, type Encoder, encode } from "./encoder.ts";
import { geojsonEncoder } from "./geojson.ts";
import { jsonEncoder } from "./json.ts";
import { printable } from "./printable.ts";
import { tableEncoder } from "./table.ts";

export const FORMATS = ["table", "csv", "json", "geojson"] as const;
export type Format = (typeof FORMATS)[number];

interface FormatOptions {
  /** Given when the text goes to a terminal, and only then: its width, or 0 if that is unknown. */
  columns?: number;
  colour?: boolean;
}

/** A result as text, in pieces. Memory does not grow with the rows. */
export async function* formatResult(
  result: Result,
  format: Format,
  options: FormatOptions = {},
): AsyncIterable<string> {
  // CSV has no escapes, so it alone must give up its exact bytes to be safe on a terminal.
  const guarded = format === "csv" && options.columns !== undefined;
  for await (const text of encode(result, encoderOf(result, format, options))) yield guarded ? printable(text) : text;
}

export function encoderOf(result: Result, format: Format, options: FormatOptions = {}): Encoder {
  const { columns, summary, bare } = result;
  switch (format) {
    case "table": {
      const { meanings, minor } = presentationOf(summary);
      return bare ? bareEncoder : tableEncoder(columns, { ...options, meanings, minor });
    }
    case "csv":
      return bare ? bareEncoder : csvEncoder(columns);
    case "json":
      return jsonEncoder(columns, summary);
    case "geojson":
      return geojsonEncoder(result);
  }
}
