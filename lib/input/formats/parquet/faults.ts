import { InputError } from "../../../errors.ts";
import { byteSize } from "../../../util/words.ts";

export const FETCH_AGAIN = "Download or copy it again.";
export const UNSOUND = "its contents do not fit together";

export function damagedError(name: string, detail: string): InputError {
  return new InputError(`${name} is a damaged Parquet file (${detail}).`, FETCH_AGAIN);
}

/** For what is sound Parquet but beyond this reader, such as "is compressed with LZO". */
export function unreadableError(name: string, trait: string): InputError {
  return new InputError(
    `${name} is a Parquet file that ${trait}, which gistar cannot read.`,
    "Write it again with the default settings of DuckDB, pandas or Spark.",
  );
}

export function checkSize(name: string, part: string, bytes: number, limit: number): void {
  if (bytes <= limit) return;
  throw unreadableError(name, `has a ${part} of ${byteSize(bytes)}, over the limit of ${limit / 2 ** 20} MiB`);
}

/** Runs a step that only decodes bytes in hand, so that whatever it throws is the file's fault. */
export function decoding<T>(name: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof InputError) throw error;
    // The engine's own words about an index or an undefined value would tell a user nothing.
    const isOpaque = error instanceof RangeError || error instanceof TypeError;
    throw damagedError(name, isOpaque ? UNSOUND : (error as Error).message);
  }
}
