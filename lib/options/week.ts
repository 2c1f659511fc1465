/** `--hours` and `--days`: lists of ranges that may run over midnight, or over the weekend. */

export const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const MINUTES = 24 * 60;

/** A flag for each minute of the day. A range stops short of its end, and a lone hour is all of that hour. */
export function parseHours(value: unknown): Uint8Array | undefined {
  return flagsOf(value, MINUTES, (ends) => {
    const [from, to = from + 60] = ends.map(minuteOf);
    const length = to > from ? to - from : to - from + MINUTES;
    return from === to || (ends.length === 1 && (from % 60 !== 0 || from === MINUTES)) ? undefined : [from, length];
  });
}

function minuteOf(text: string): number {
  const [, hour, minute = 0] = /^(\d\d?)(?::([0-5]\d))?$/.exec(text) ?? [];
  const minutes = 60 * Number(hour) + Number(minute);
  return minutes <= MINUTES ? minutes : Number.NaN;
}

/** A flag for each day from Monday. A range includes its end. */
export function parseDays(value: unknown): Uint8Array | undefined {
  return flagsOf(value, WEEKDAYS.length, (ends) => {
    const [from, to = from] = ends.map((end) =>
      WEEKDAYS.findIndex((day) => end.length > 2 && day.toLowerCase().startsWith(end)),
    );
    return from < 0 || to < 0 ? undefined : [from, ((to - from + 7) % 7) + 1];
  });
}

function flagsOf(
  value: unknown,
  count: number,
  runOf: (ends: string[]) => [first: number, length: number] | undefined,
): Uint8Array | undefined {
  if (typeof value !== "string") return undefined;
  const flags = new Uint8Array(count);
  for (const range of value.toLowerCase().split(",")) {
    const ends = range.split(/[-\u2013]/).map((end) => end.trim());
    const [first, length] = (ends.length <= 2 && runOf(ends)) || [0, 0];
    if (!(length > 0)) return undefined;
    for (let step = 0; step < length; step++) flags[(first + step) % count] = 1;
  }
  return flags;
}
