/** Stretches of time as a sentence has them. */
import { DAY } from "../input/values/calendar.ts";

interface Parts {
  day: string;
  month: string;
  year: string;
  clock: string;
}

function partsOf(time: number): Parts {
  const [, day, month, year, clock] = new Date(time).toUTCString().split(" ");
  return { day: String(Number(day)), month, year, clock: clock.slice(0, 5) };
}

/** "3 Apr 2014", with the time of day unless it is midnight. */
export function momentWords(time: number): string {
  const { day, month, year, clock } = partsOf(time);
  return `${day} ${month} ${year}${clock === "00:00" ? "" : `, ${clock}`}`;
}

/** Of the time from `start` up to `until`: "on 3 Apr 2014", "from 1 to 2 Apr 2014", "in Mar 2020", "from 2019 to 2021". */
export function spanWords(start: number, until: number): string {
  const [first, last, next] = [start, until - 1, until].map(partsOf);
  if (start % DAY !== 0 || until % DAY !== 0) {
    const isOneDay = Math.floor(start / DAY) === Math.floor((until - 1) / DAY);
    const date = ({ day, month, year }: Parts): string => `${day} ${month} ${year}`;
    if (isOneDay) return `from ${first.clock} to ${until % DAY ? next.clock : "midnight"} on ${date(first)}`;
    return `from ${first.clock} on ${date(first)} to ${next.clock} on ${date(next)}`;
  }
  const isMonths = first.day === "1" && next.day === "1";
  const isYears = isMonths && first.month === "Jan" && next.month === "Jan";
  const [from, to] = [first, last].map(({ day, month, year }) =>
    [day, month, year].slice(isYears ? 2 : Number(isMonths)),
  );
  const differing = from.findLastIndex((part, at) => part !== to[at]) + 1;
  if (differing === 0) return `${isMonths ? "in" : "on"} ${to.join(" ")}`;
  return `from ${from.slice(0, differing).join(" ")} to ${to.join(" ")}`;
}
