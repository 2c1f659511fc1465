/** A span is the start and end of some text, in one slot of an array. */

export function startOf(span: i32): i32 {
  return load<i32>(span);
}

export function endOf(span: i32): i32 {
  return load<i32>(span, 4);
}

export function setSpan(span: i32, start: i32, end: i32): void {
  store<i32>(span, start);
  store<i32>(span, end, 4);
}
