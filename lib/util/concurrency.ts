/** Maps `items` with at most `limit` calls under way, keeping their order. After a failure it starts no more. */
export async function mapConcurrently<T, R>(
  items: readonly T[],
  limit: number,
  map: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  const results = new Array<R>(items.length);
  const failures: { index: number; error: unknown }[] = [];
  let next = 0;
  async function drain(): Promise<void> {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      try {
        results[index] = await map(items[index], index);
      } catch (error) {
        failures.push({ index, error });
      }
    }
  }
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, drain));
  if (failures.length > 0) throw failures.reduce((a, b) => (a.index < b.index ? a : b)).error;
  return results;
}

/** Like `mapConcurrently`, but yields each result in order, so that at most `limit` are held at once. */
export async function* mapAhead<T, R>(
  items: readonly T[],
  limit: number,
  map: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  const pending: Promise<R>[] = [];
  for (const item of items) {
    const result = map(item);
    result.catch(() => {}); // It is awaited in its turn, and must not count as unhandled until then.
    pending.push(result);
    if (pending.length >= limit) yield await (pending.shift() as Promise<R>);
  }
  for (const result of pending) yield await result;
}

/** What it returns starts each piece of work once the one before has ended, however that ended. */
export function oneAtATime(): <T>(work: () => Promise<T>) => Promise<T> {
  const ignore = (): void => {};
  let turn = Promise.resolve();
  return (work) => {
    const result = turn.then(work);
    turn = result.then(ignore, ignore);
    return result;
  };
}

/** `Array.fromAsync`, which Node 20 lacks. */
export async function allOf<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}
