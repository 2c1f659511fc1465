import { isSeekable, openText } from "../../codecs/open.ts";
import type { ReadReport, Scan } from "../../columns.ts";
import { withInstance } from "../../kernel/instance.ts";
import { Kernel } from "../../kernel/kernel.ts";
import type { TextLayout } from "../../table.ts";

import { BatchReader } from "./batches.ts";
import { TextBuffer } from "./buffer.ts";
import { findFirstRow } from "./pieces.ts";

/** Gives the rows that start in one piece of a text to a consumer, in order. */
export async function scanText(scan: Scan<TextLayout>): Promise<ReadReport> {
  const { store, table, piece, columns, consumer } = scan;
  const began = await findFirstRow(scan);
  if (began === undefined) return { ended: piece.end, rowsRead: 0, generalReaderRows: 0 };
  const end = isSeekable(table.layout) ? piece.end : Number.POSITIVE_INFINITY;

  return withInstance(columns.length, async (instance) => {
    const text = new TextBuffer(table.name, instance.memory, began);
    const reader = new BatchReader(scan, new Kernel(instance, table, columns), text);
    instance.lastUser = reader;
    const stream = openText(store, table, { start: began, likelyEnd: end, progress: consumer.progress });
    try {
      for (let inBuffer = false; text.at + text.shift < end; ) {
        if (!inBuffer) {
          if (text.final) break;
          await text.refill(stream, end);
        }
        inBuffer = reader.next(end);
        const pending = reader.batch.length > 0 && consumer.add(reader.batch);
        if (pending) await pending;
      }
    } finally {
      await stream.close();
    }
    return { began, ended: text.at + text.shift, ...reader.counts };
  });
}
