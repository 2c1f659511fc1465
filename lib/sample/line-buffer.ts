const ZERO = 0x30;
const COMMA = 0x2c;
const POINT = 0x2e;
const MINUS = 0x2d;
const NEWLINE = 0x0a;

/** Prints CSV straight into bytes, since strings would take most of the time. Each field brings its comma. */
export class LineBuffer {
  private readonly bytes: Uint8Array;
  length = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
  }

  /** What has been printed, which the next field overwrites. */
  take(): Uint8Array {
    const printed = this.bytes.subarray(0, this.length);
    this.length = 0;
    return printed;
  }

  endLine(): void {
    this.bytes[this.length - 1] = NEWLINE;
  }

  /** ASCII only. */
  text(text: string): void {
    this.characters(text);
    this.put(COMMA);
  }

  integer(value: number): void {
    this.whole(value);
    this.put(COMMA);
  }

  /** 1450 as `14.5`, and 1200 as `12`. */
  money(cents: number): void {
    this.whole((cents / 100) | 0);
    this.put(POINT);
    this.digits(cents % 100, 2);
    this.endFraction();
  }

  /** 330 as `3.30`, and 50 as `.50`. */
  distance(hundredths: number): void {
    if (hundredths >= 100) this.whole((hundredths / 100) | 0);
    this.put(POINT);
    this.digits(hundredths % 100, 2);
    this.put(COMMA);
  }

  /** The nearest single-precision float, to 15 decimals. Every step is exact, as it has only 24 bits. */
  coordinate(degrees: number): void {
    if (degrees < 0) this.put(MINUS);
    const size = Math.abs(Math.fround(degrees));
    const whole = size | 0;
    const scaled = (size - whole) * 1e7;
    const leading = scaled | 0;
    this.whole(whole);
    this.put(POINT);
    this.digits(leading, 7);
    this.digits(Math.round((scaled - leading) * 1e8), 8);
    this.endFraction();
  }

  /** `date` ends with the space before the clock. */
  time(date: string, secondOfDay: number): void {
    this.characters(date);
    this.digits((secondOfDay / 3600) | 0, 2);
    this.characters(":");
    this.digits(((secondOfDay / 60) | 0) % 60, 2);
    this.characters(":");
    this.digits(secondOfDay % 60, 2);
    this.put(COMMA);
  }

  private put(byte: number): void {
    this.bytes[this.length++] = byte;
  }

  private characters(text: string): void {
    const { bytes, length } = this;
    for (let index = 0; index < text.length; index++) bytes[length + index] = text.charCodeAt(index);
    this.length += text.length;
  }

  private whole(value: number): void {
    let count = 1;
    for (let limit = 10; value >= limit; limit *= 10) count++;
    this.digits(value, count);
  }

  private digits(value: number, count: number): void {
    const { bytes, length } = this;
    let rest = value | 0;
    for (let index = length + count - 1; index >= length; index--) {
      const tens = (rest / 10) | 0;
      bytes[index] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.length += count;
  }

  private endFraction(): void {
    while (this.bytes[this.length - 1] === ZERO) this.length--;
    if (this.bytes[this.length - 1] === POINT) this.length--;
    this.put(COMMA);
  }
}
