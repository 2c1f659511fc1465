import type { StoredObject } from "../../store/store.ts";

export type Compression = "gzip" | "zstd" | "bzip2" | "xz";
export type Archive = "zip" | "tar";

/** How some content lies in an object. A member's data is at bytes `start` up to `end` of its archive. */
export type Container = (
  | { kind: "plain" }
  | { kind: Compression }
  | { kind: "zip"; start: number; end: number; deflated: boolean; size: number; crc32: number }
  | { kind: "tar"; start: number; end: number }
) & {
  /** What must be unpacked first, such as the gzip around a tar archive. */
  within?: Container;
};

/** An object, or what is packed in one. It is JSON. */
export interface Source {
  /** The input's name, and after it any member's. */
  name: string;
  object: StoredObject;
  container: Container;
}

/** A file in an archive. */
export interface Entry {
  /** As the archive has it. It is a name to show, and never a path on a disk. */
  path: string;
  /** Unpacked. */
  size: number;
  /** Refuses a member that cannot be unpacked. */
  open(): Promise<Source>;
}

/** Nothing, or such as " in tar in gzip". */
export function describePacking({ kind, within }: Container): string {
  return (kind === "plain" ? "" : ` in ${kind}`) + (within ? describePacking(within) : "");
}
