/** What any column holds, going by a sample. */
import { ownWidth } from "../formats/folders.ts";
import type { ColumnContent, DateOrder, NamedColumn } from "../table.ts";
import { isMissing } from "../values/missing.ts";
import { dateOrderOf, parseClock, parseTime } from "../values/time.ts";
import { isAnyNumber, judgeNumbers } from "./number-forms.ts";
import { fieldsOf, mostly, type Sampled } from "./sample.ts";
import { isTimeNamed, timeCandidateOf } from "./time-candidates.ts";

const ORDERS: DateOrder[] = ["mdy", "dmy", "ymd"];

export function contentOf(sampled: Sampled, index: number): Omit<NamedColumn, "index" | "name"> {
  const { typed, singles } = sampled;
  const [field] = fieldsOf({
    ...sampled,
    names: [sampled.names[index]],
    rows: sampled.rows.map((row) => [row[index]]),
    unreadable: undefined,
    folders: index < ownWidth(sampled) ? undefined : [""],
  });
  const { values, cells } = field;
  const isSingle = singles?.has(index) || undefined;
  if (values.length === 0) return { kind: "empty", hasNumbers: true, hasTimes: true, isSingle };

  const numbers = values.filter(isAnyNumber).length;
  const counted = numbers > 0 ? timeCandidateOf(field, isTimeNamed(field)) : undefined;
  const times = { epoch: counted?.epoch, dayNumbers: counted?.dayNumbers && true };
  const isTime = (value: string): boolean =>
    ORDERS.some(
      (dateOrder) =>
        parseTime(value, { ...times, dateOrder, decimalComma: !!times.dayNumbers, timezone: "UTC" }) !== undefined,
    );
  const hasTimes = mostly(values, isTime);
  const isStoredAsText = typed !== undefined && !typed.has(index);
  let kind: ColumnContent["kind"] = "text";
  if (numbers === values.length)
    kind = isStoredAsText || values.some((value) => /^-?0\d/.test(value)) ? "text" : "number";
  else if (hasTimes) kind = "time";
  else if (mostly(values, (value) => value.includes(":") && parseClock(value) !== undefined)) kind = "clock";
  const missingMark = kind === "text" ? cells.find((cell) => cell !== "" && isMissing(cell)) : undefined;
  const shown = 2 * numbers > values.length && !typed?.has(index) ? judgeNumbers(values) : undefined;
  const content = {
    kind,
    numbers: shown,
    hasNumbers: numbers > 0,
    hasTimes,
    isSingle,
    example: values[0].slice(0, 100),
    missingMark,
  };
  if (!hasTimes) return content;

  const orders = values.map(dateOrderOf);
  const [mdy, dmy] = ["mdy", "dmy"].map((order) => orders.filter((each) => each === order).length);
  if (mdy + dmy === 0) return { ...content, times, ambiguousDate: values[orders.indexOf("either")] };
  return { ...content, times: { ...times, dateOrder: mdy >= dmy ? "mdy" : "dmy" } };
}
