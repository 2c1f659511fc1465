import { InputError } from "../../errors.ts";
import type { Container } from "./container.ts";

export const FETCH_AGAIN = "Download or copy it again.";

export function cutShortError(name: string, kind: Container["kind"]): InputError {
  const what = kind === "tar" ? "a tar archive" : `${kind === "xz" ? "an" : "a"} ${kind} file`;
  return new InputError(`${name} is ${what} that was cut short.`, FETCH_AGAIN);
}

export function damagedError(name: string, kind: Container["kind"], reason: string): InputError {
  return new InputError(`${name} is damaged: its ${kind} data fails to unpack (${reason}).`, FETCH_AGAIN);
}
