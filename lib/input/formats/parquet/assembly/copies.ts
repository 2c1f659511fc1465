/** What Snappy and Zstandard write: runs of bytes from their input, and from their own output. */

/** Runs up to this long are moved as one vector. */
export const SHORT: u32 = 16;

/** It may write a vector more. The source lies elsewhere, or at least a vector before. */
export function copy(out: u32, source: u32, count: u32): void {
  for (let done: u32 = 0; done < count; done += SHORT) v128.store(out + done, v128.load(source + done));
}

/** Copies bytes from `distance` back, which may overlap them. */
export function repeat(out: u32, distance: u32, count: u32): void {
  const source = out - distance;
  if (distance >= SHORT) copy(out, source, count);
  else if (distance >= 8)
    for (let done: u32 = 0; done < count; done += 8) store<u64>(out + done, load<u64>(source + done));
  else for (let done: u32 = 0; done < count; done++) store<u8>(out + done, load<u8>(source + done));
}
