import type { Answer, Row } from "../answer.ts";

/** One format's text for one answer: `head`, then `row` for each row in order, then `end`. */
export interface Encoder {
  head: string;
  row(row: Row): string;
  end(): string;
}

const PIECE_LENGTH = 2 ** 16;

/** The rows' text in pieces of bounded length, however many they are and however long a zone's outline is. */
export function* encodeRows(encoder: Encoder, rows: readonly Row[]): Generator<string> {
  let text = "";
  for (const row of rows) {
    text += encoder.row(row);
    if (text.length < PIECE_LENGTH) continue;
    yield text;
    text = "";
  }
  if (text !== "") yield text;
}

/** The whole text. Nothing comes before the first rows do, so a result that cannot be read prints nothing. */
export async function* encode(answer: Pick<Answer, "rows">, encoder: Encoder): AsyncGenerator<string> {
  let { head } = encoder;
  for await (const rows of answer.rows()) {
    for (const text of encodeRows(encoder, rows)) {
      yield head + text;
      head = "";
    }
  }
  yield head + encoder.end();
}

/** The number alone, for an answer that is nothing more. */
export const bareEncoder: Encoder = { head: "", row: ([count]) => `${count}\n`, end: () => "" };
