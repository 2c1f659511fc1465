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
  /** Of a member of an archive that is itself compressed: its share of the object's bytes. */
  share?: number;
};

export const PLAIN: Container = { kind: "plain" };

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

/** Leaves `within` out where the content lies right in the object. */
export function inside(outer: Container, container: Container): Container {
  return outer.kind === "plain" ? container : { ...container, within: outer };
}

/** How many compressions and archives lie around the content. */
export function depthOf({ kind, within }: Container): number {
  return Number(kind !== "plain") + (within ? depthOf(within) : 0);
}

/** Where the content starts in the object, if it lies there as it is. */
export function offsetOf(container: Container): number | undefined {
  if (container.kind === "plain") return 0;
  if (container.kind !== "tar" && (container.kind !== "zip" || container.deflated)) return undefined;
  const outer = offsetOf(container.within ?? PLAIN);
  return outer === undefined ? undefined : outer + container.start;
}

/** The content's length, if that is known before it is unpacked. */
export function sizeOf({ object, container }: Omit<Source, "name">): number | undefined {
  if (container.kind === "plain") return object.size;
  if (container.kind === "tar") return container.end - container.start;
  return container.kind === "zip" ? container.size : undefined;
}

/** How many of the object's bytes the content takes up. */
export function storedSize({ object, container }: Omit<Source, "name">): number {
  if ("start" in container) return container.share ?? container.end - container.start;
  return container.within ? storedSize({ object, container: container.within }) : object.size;
}

/** About how many bytes of plain text are scanned in the time that one stored byte takes to unpack and scan. */
const WORK: Record<Compression, number> = { gzip: 6, zstd: 7, xz: 30, bzip2: 80 };

/** Of the slowest compression around the content, and 1 if there is none. */
export function workPerByte(container: Container): number {
  const { kind, within } = container;
  const own =
    kind === "zip" ? (container.deflated ? WORK.gzip : 1) : kind === "plain" || kind === "tar" ? 1 : WORK[kind];
  return Math.max(own, within ? workPerByte(within) : 1);
}
