import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { Store } from "../../../store/store.ts";
import type { Source } from "../../codecs/container.ts";
import { FETCH_AGAIN } from "../../codecs/faults.ts";
import { fill, type Opening, openText } from "../../codecs/open.ts";
import { readWhole } from "../../codecs/unpack.ts";
import type { TextLayout } from "../../table.ts";

/** The first is small, since a sample needs no more. */
const CHUNK_BYTES = { first: 2 ** 16, most: 2 ** 20 };

/** Content in chunks that are the receiver's to keep. UTF-16 is turned into UTF-8. */
export async function* chunksOf(
  store: Store,
  source: Source,
  { encoding = "utf-8", start = 0, ...opening }: Partial<Opening> & { encoding?: TextLayout["encoding"] } = {},
): AsyncGenerator<Buffer> {
  const stream = openText(
    store,
    { ...source, layout: { container: source.container, encoding } },
    { ...opening, start },
  );
  try {
    for (let size = CHUNK_BYTES.first; ; size = Math.min(2 * size, CHUNK_BYTES.most)) {
      const chunk = Buffer.allocUnsafeSlow(size);
      const length = await fill(stream, chunk);
      if (length > 0) yield chunk.subarray(0, length);
      if (length < size) return;
    }
  } finally {
    await stream.close();
  }
}

/** The content of a file that can only be read whole. `kind` is such as "an Arrow file". */
export async function heldWhole(store: Store, source: Source, kind: string): Promise<Buffer> {
  const bytes = await readWhole(store, source, LIMITS.heldBytes);
  if (bytes) return bytes;
  throw tooLargeError(source.name, kind);
}

export function tooLargeError(name: string, kind: string): InputError {
  return new InputError(
    `${name} is ${kind} of more than ${LIMITS.heldBytes / 2 ** 20} MiB, which is the most that gistar holds in memory.`,
    "Export it as Parquet or CSV, which have no limit, or as several smaller files.",
  );
}

export function damagedError(name: string, kind: string, fault = "was cut short"): InputError {
  return new InputError(`${name} is ${kind} that ${fault}.`, FETCH_AGAIN);
}

export function nestingError(name: string): InputError {
  return new InputError(
    `${name} is nested more than ${LIMITS.nesting} levels deep, as no table of events is.`,
    "Check that it is the data, or export its records as CSV.",
  );
}

export function longRecordError(name: string): InputError {
  return new InputError(
    `${name} has a record or a value longer than ${LIMITS.recordBytes / 2 ** 20} MiB.`,
    "Check that it has one record for each event. An outline that long must be simplified.",
  );
}
