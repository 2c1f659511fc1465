/** What the kernel asks of its driver. */

/** Whether some text is a mark for a missing value, such as `NA`. */
export declare function isMissingMark(start: i32, end: i32): bool;

/** What the clocks of the job's time zone show at an instant. */
export declare function wallClock(utc: f64): f64;
