export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const CAPITAL_T = 0x54;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const COLON = 0x3a;

/** The bit that makes a letter lower case. */
export const LOWER_CASE = 0x20;

export function byteAt(address: i32): i32 {
  return load<u8>(address);
}

/** Above 9 for any byte that is not a digit. */
export function digitAt(address: i32): u32 {
  return byteAt(address) - ZERO;
}

export function isLetter(byte: i32): bool {
  return u32((byte | LOWER_CASE) - 0x61) < 26;
}

export function isBreak(byte: i32): bool {
  return byte === LF || byte === CR;
}

export function isSpace(byte: i32): bool {
  return byte === SPACE || byte === TAB;
}
