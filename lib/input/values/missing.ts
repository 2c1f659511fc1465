/** How pandas, R, Excel, Spark and databases write a value that is not there, in lower case. */
const MARKS = new Set(["", "na", "n/a", "#n/a", "<na>", "null", "(null)", "nan", "-nan", "nat", "none", "nil", "\\n"]);

/** Whether a field says that it has no value. Such a row is skipped as missing, which is not a fault of the file. */
export function isMissing(text: string): boolean {
  const last = text.charCodeAt(text.length - 1);
  const endsInDigit = last >= 0x30 && last <= 0x39;
  return !endsInDigit && MARKS.has(text.trim().toLowerCase());
}
