/**
 * Compressed content can be read only from its start. So that the members of a compressed archive do not each cost all
 * that comes before them, a reader that has stopped is kept for a while, and the next member goes on from there.
 */
import type { Store } from "../../store/store.ts";
import type { Chunks, Span } from "./chunks.ts";
import type { Source } from "./container.ts";
import { damagedError } from "./faults.ts";

const KEPT = {
  readers: 4,
  /** Of what a reader has just given, for a member that is read twice, or a little out of order. */
  recentBytes: 2 ** 23,
  /** Of the first bytes of members, which listing saw and detection will want. */
  headBytes: 2 ** 26,
  idleMilliseconds: 2000,
};

interface Kept {
  store: Store;
  key: string;
}

/** `recent` holds its span of the content, and `chunks` gives what follows. */
interface Reader extends Kept, Span {
  chunks: Chunks;
  recent: Uint8Array[];
}

interface Heads extends Kept {
  byStart: Map<number, Uint8Array>;
  bytes: number;
}

/** The one that has been idle longest comes first. */
const idle: Reader[] = [];
let heads: Heads[] = [];
let timer: NodeJS.Timeout | undefined;

function keyOf({ object, container }: Source): string {
  return JSON.stringify([object.location, object.version, container]);
}

/** A span of some content. `begin` gives the content from its start, if no reader is at hand. */
export async function* resumed(store: Store, source: Source, span: Span, begin: () => Chunks): Chunks {
  const key = keyOf(source);
  const isSame = (kept: Kept): boolean => kept.store === store && kept.key === key;
  let at = span.start;
  const head = heads
    .find(isSame)
    ?.byStart.get(at)
    ?.subarray(0, span.end - at);
  if (head) {
    timer?.refresh();
    yield head;
    at += head.length;
  }
  if (at >= span.end) return;

  const [nearest] = idle.filter((each) => isSame(each) && each.start <= at).sort((a, b) => b.end - a.end);
  if (nearest) idle.splice(idle.indexOf(nearest), 1);
  const reader = nearest ?? { store, key, chunks: begin(), recent: [], start: 0, end: 0 };
  let isSound = true;
  try {
    let offset = reader.start;
    for (const known = [...reader.recent]; at < span.end; ) {
      const chunk = known.shift() ?? (await advance(reader));
      if (!chunk && span.end === Infinity) return;
      if (!chunk) throw damagedError(source.name, source.container.kind, "it ends before the member does");
      const part = chunk.subarray(at - offset, span.end - offset);
      offset += chunk.length;
      at += part.length;
      if (part.length > 0) yield part;
    }
  } catch (error) {
    isSound = false;
    throw error;
  } finally {
    if (isSound) keep(reader);
    else end(reader);
  }
}

async function advance(reader: Reader): Promise<Uint8Array | undefined> {
  const { done, value } = await reader.chunks.next();
  if (done) return undefined;
  reader.recent.push(value);
  reader.end += value.length;
  while (reader.end - reader.start - reader.recent[0].length >= KEPT.recentBytes) {
    reader.start += reader.recent.shift()?.length ?? 0;
  }
  return value;
}

function keep(reader: Reader): void {
  idle.push(reader);
  idle.splice(0, idle.length - KEPT.readers).forEach(end);
  forgetWhenIdle();
}

function end({ chunks }: Reader): void {
  chunks.return(undefined).catch(() => {});
}

function forgetWhenIdle(): void {
  timer ??= setTimeout(() => {
    timer = undefined;
    heads = [];
    idle.splice(0).forEach(end);
  }, KEPT.idleMilliseconds).unref();
  timer.refresh();
}

/** Collects the first bytes of an archive's members while there is room, and keeps them once they are `done`. */
export function headKeeper(
  store: Store,
  archive: Source,
): { add(start: number, head: Uint8Array): void; done(): void } {
  const own: Heads = { store, key: keyOf(archive), byStart: new Map(), bytes: 0 };
  return {
    add(start, head) {
      if (own.bytes + head.length > KEPT.headBytes) return;
      own.byStart.set(start, new Uint8Array(head));
      own.bytes += head.length;
    },
    done() {
      let room = KEPT.headBytes;
      heads = [own, ...heads].filter(({ bytes }) => {
        room -= bytes;
        return room >= 0;
      });
      forgetWhenIdle();
    },
  };
}
