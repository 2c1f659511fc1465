import type { Answer, Row } from "../result.ts";

/** One format's text for one answer: `head`, then `row` for each row in order, then `end`. */
export interface Encoder {
  head: string;
  row(row: Row): string;
  end(): string;
}

const PIECE_LENGTH = 2 ** 16;

/** The text in pieces of bounded length, however many rows come at a time and however long a zone's outline is. */
export async function* encode(answer: Pick<Answer, "rows">, encoder: Encoder): AsyncGenerator<string> {
  let text = encoder.head;
  for await (const rows of answer.rows()) {
    for (const row of rows) {
      text += encoder.row(row);
      if (text.length < PIECE_LENGTH) continue;
      yield text;
      text = "";
    }
  }
  text += encoder.end();
  if (text !== "") yield text;
}

/** The number alone, for an answer that is nothing more. */
export const bareEncoder: Encoder = { head: "", row: ([count]) => `${count}\n`, end: () => "" };
